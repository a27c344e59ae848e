#include "client/navigation/drawn_ground.hpp"

#include <algorithm>
#include <cmath>

#include "client/terrain/picking.hpp"

namespace overfly::navigation {
namespace {

/// The exaggeration that the scene's heights are drawn with.
double drawn_exaggeration(const terrain::Scene& scene, double fade) {
    return scene.old_layers ? std::lerp(scene.old_layers->exaggeration, scene.exaggeration, fade)
                            : scene.exaggeration;
}

}  // namespace

camera::Ground drawn_ground(const terrain::Site& site, double exaggeration,
                            const terrain::Scene* scene, double fade) {
    if (!scene || scene->manifest->grid != site.manifest().grid) {
        return {site.world(),
                [&site](const geo::Place&) { return site.lowest_m(); },
                [&site](const geo::Place& place) { return over_data(site, place); },
                site.lowest_m(),
                site.lowest_m(),
                exaggeration};
    }
    const terrain::Mesh& mesh = *scene->mesh;
    const double lag =
        site.manifest().heights ? drawn_exaggeration(*scene, fade) / exaggeration : 1;
    return {site.world(),
            [&site, &mesh, fade](const geo::Place& place) {
                return mesh.height_m(point_below(site, place), fade);
            },
            [&site, &mesh](const geo::Place& place) {
                const std::optional<geo::LatticePoint> point = site.placement().lattice(place);
                return point && mesh.layers->covers(*point);
            },
            site.lowest_m() * lag,
            site.highest_m() * lag,
            exaggeration * lag};
}

}  // namespace overfly::navigation
