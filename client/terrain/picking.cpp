#include "client/terrain/picking.hpp"

#include <algorithm>

#include <glm/geometric.hpp>

namespace overfly::terrain {

geo::LatticePoint point_below(const Site& site, const geo::Place& place) {
    return site.bounds().clamp(site.placement().lattice(place).value_or(site.bounds().centre()));
}

bool over_data(const Site& site, const geo::Place& place) {
    const std::optional<geo::LatticePoint> point = site.placement().lattice(place);
    return point && site.bounds().contains(*point);
}

geo::Place place_of(const Site& site, geo::LatticePoint point) {
    geo::Place place = site.world().place(site.placement().ground(point));
    place.height_m = 0;
    return place;
}

geo::LatticePoint focus_of(const Site& site,
                           const std::function<double(geo::LatticePoint)>& height_m,
                           const camera::View& view) {
    const glm::dvec3& origin = view.eye();
    const glm::dvec3& direction = view.forward();
    constexpr int max_steps = 600;
    const camera::Box box = site.box(site.bounds(), site.lowest_m(), site.highest_m());
    const double end_m = glm::dot(box.centre - origin, direction) + box.reach_m(direction) + 1;
    double along_m = box.distance_m(origin);
    for (int step = 0; step < max_steps && along_m <= end_m; ++step) {
        const glm::dvec3 position = origin + along_m * direction;
        const geo::Place place = site.world().place(position);
        const geo::LatticePoint below = point_below(site, place);
        const double ground_m = height_m(below);
        const double gap_m = glm::distance(position, site.placement().position(below, ground_m));
        const double close_m = 1e-3 * along_m + 1e-3;
        if (gap_m < close_m || (place.height_m < ground_m && over_data(site, place))) return below;
        along_m += std::max(0.4 * gap_m, close_m);
    }
    return point_below(site, view.pose().place);
}

}  // namespace overfly::terrain
