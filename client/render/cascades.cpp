// Stable cascaded shadow maps, fitted to what is known of terrain: its extent and its relief.
#include "client/render/cascades.hpp"

#include <algorithm>

#include <glm/geometric.hpp>
#include <glm/trigonometric.hpp>

#include "client/render/sun.hpp"

namespace overfly::render {
namespace {

constexpr double ratio = 3;
/// 177 km. Beyond that, one direction of the sun no longer serves.
constexpr int highest_level = 11;
/// 27 m, from which the cascades still reach 6.5 km.
constexpr int survey_level = 3;
/// The nearest cascade spans this many samples of the heights, at least.
constexpr double least_samples = 40;
/// Even the highest peaks are dark by then.
constexpr double night_deg = -4;
constexpr double small_site_m = 30'000;
constexpr double anchor_step_deg = 0.125;
/// For the steps in which a box moves, and for the filter.
constexpr double cascade_margin = 1.1;

int level_reaching(double distance_m) {
    return static_cast<int>(std::ceil(std::log(std::max(distance_m, 1.0)) / std::log(ratio)));
}

/// The place whose sun casts the shadows. It must not follow the eye, or the texels would swim.
geo::Place anchor_of(const DrawPlan& plan, const camera::Box& site) {
    if (plan.view.world().flat()) return {};
    if (glm::length(glm::dvec2(site.half_m)) < small_site_m)
        return plan.view.world().place(site.centre);
    const geo::Place& place = plan.view.pose().place;
    return {std::round(place.east / anchor_step_deg) * anchor_step_deg,
            std::round(place.north / anchor_step_deg) * anchor_step_deg};
}

/// Around the ground within `reach_m` of the eye, which lies in three known shapes at once.
Cascade fit(const DrawPlan& plan, const terrain::Scene& scene, const camera::Box& site,
            const Cascades& light, int level) {
    const camera::View& view = plan.view;
    const double reach_m = std::pow(ratio, level);
    geo::Place middle = view.pose().place;
    middle.height_m = (scene.lowest_m + scene.highest_m) / 2;
    // The Earth curves away, and the eye's vertical is not quite the anchor's.
    const double slack_m = reach_m * (0.01 + reach_m / (2 * geo::World::radius_m));
    const double half_relief_m = (scene.highest_m - scene.lowest_m) / 2 + slack_m;

    Cascade cascade{level, reach_m};
    for (int axis = 0; axis < 3; ++axis) {
        const glm::dvec3& direction = light.axes[axis];
        const double upright = std::min(std::abs(light.up[axis]), 1.0);
        const double slab_m = upright * half_relief_m + std::sqrt(1 - upright * upright) * reach_m;
        double low_m = -HUGE_VAL;
        double high_m = HUGE_VAL;
        double half_m = HUGE_VAL;
        for (const auto& [centre, extent_m] : {std::pair{view.eye(), reach_m},
                                               {view.world().position(middle), slab_m},
                                               {site.centre, site.reach_m(direction)}}) {
            low_m = std::max(low_m, glm::dot(centre, direction) - extent_m);
            high_m = std::min(high_m, glm::dot(centre, direction) + extent_m);
            half_m = std::min(half_m, extent_m);
        }
        cascade.half_m[axis] = cascade_margin * std::max(half_m, 1e-4 * reach_m);
        const double step_m = cascade.half_m[axis] / 8;
        cascade.centre_m[axis] = std::round((low_m + high_m) / 2 / step_m) * step_m;
    }
    return cascade;
}

}  // namespace

Cascades plan_cascades(const DrawPlan& plan, const terrain::Scene& scene, const Look& look) {
    const terrain::Site& site = *plan.site;
    const camera::View& view = plan.view;
    if (!look.shadows || look.sunlight == 0 || scene.highest_m == scene.lowest_m ||
        !site.manifest().heights) {
        return {};
    }
    const camera::Box whole = site.box(site.bounds(), scene.lowest_m, scene.highest_m);
    const geo::Place anchor = anchor_of(plan, whole);
    const SunAngles sun = sun_of(look, view.world(), anchor);
    if (sun.elevation_deg < night_deg) return {};

    const glm::dvec3 across = SunAngles{sun.azimuth_deg - 90, 0}.direction();
    const glm::dmat3 local(across, glm::cross(sun.direction(), across), sun.direction());
    Cascades cascades{view.world().axes(anchor) * local, glm::dvec3(0, 0, 1) * local};

    double nearest_m = HUGE_VAL;
    double farthest_m = 0;
    const auto far_side_m = [&](const camera::Box& box) {
        return glm::distance(box.centre, view.eye()) + glm::length(box.half_m);
    };
    for (const Slab& slab : plan.slabs) {
        for (const terrain::Batch* batch : slab.batches) {
            nearest_m = std::min(nearest_m, batch->box.distance_m(view.eye()));
            farthest_m = std::max(farthest_m, far_side_m(batch->box));
        }
    }
    if (farthest_m == 0) return {};

    // A box's rim blends into the next, so the last must reach well past the ground.
    const int top = std::min(level_reaching(1.25 * far_side_m(whole)), highest_level);
    double finest_m = HUGE_VAL;
    double finest_drawn_m = HUGE_VAL;
    for (const terrain::Layer& layer : scene.mesh->layers->layers) {
        for (int node = 0; node < layer.heights->size(); ++node) {
            const double pixel_m = layer.place->pixel_m;
            finest_m =
                std::min(finest_m, terrain::sample_spacing(*layer.manifest->heights, 0) * pixel_m);
            finest_drawn_m =
                std::min(finest_drawn_m, layer.heights->tile(node)->spacing() * pixel_m);
        }
    }
    if (finest_m == HUGE_VAL) return {};
    // Near a survey in a wide landscape, its own shadows are worth more than the farthest ones.
    const int bottom = std::min(
        std::clamp(level_reaching(least_samples * finest_m), top - Cascades::max_count + 1, top),
        std::max(level_reaching(least_samples * finest_drawn_m), survey_level));
    const int first = std::max(level_reaching(nearest_m), bottom);
    const int last = std::min(std::clamp(level_reaching(1.25 * farthest_m), bottom, top),
                              first + Cascades::max_count - 1);
    for (int level = first; level <= last; ++level)
        cascades.boxes.push_back(fit(plan, scene, whole, cascades, level));
    return cascades;
}

bool shades(const camera::Box& box, const Cascade& cascade, const glm::dmat3& axes) {
    const glm::dvec3 offset_m = box.centre * axes - cascade.centre_m;
    const auto reach_m = [&](int axis) { return cascade.half_m[axis] + box.reach_m(axes[axis]); };
    return std::abs(offset_m.x) <= reach_m(0) && std::abs(offset_m.y) <= reach_m(1) &&
           offset_m.z >= -reach_m(2);
}

}  // namespace overfly::render
