#include "client/terrain/layer_place.hpp"

#include <algorithm>

#include <glm/geometric.hpp>

#include "client/terrain/picking.hpp"

namespace overfly::terrain {
namespace {

constexpr int place_steps = 16;
/// Of its size, for the bulge of its sides between the points that are placed.
constexpr double place_slack = 0.01;

glm::dvec2 pixel_sides_m(const Site& site, geo::LatticePoint point) {
    const glm::dmat2 steps_m = site.pixel_steps_m(point);
    return glm::dvec2(glm::length(steps_m[0]), glm::length(steps_m[1])) + 1e-9;
}

/// The points lie on a grid, row by row.
std::vector<geo::LatticeRect> areas_of(const Site& common, const Site& own,
                                       std::vector<geo::LatticePoint> points) {
    const geo::LatticeRect& whole = common.bounds();
    bool is_parted = false;
    for (std::size_t i = 1; i < points.size(); ++i) {
        is_parted |= common.wrap_px() > 0 && i % (place_steps + 1) != 0 &&
                     std::abs(points[i].u - points[i - 1].u) > common.wrap_px() / 2;
    }
    for (const double pole_deg : {-90.0, 90.0}) {
        if (own.world().flat() || !over_data(own, {0, pole_deg})) continue;
        if (const auto pole = common.placement().lattice({0, pole_deg})) {
            points.insert(points.end(), {{whole.u0, pole->v}, {whole.u1, pole->v}});
            is_parted = false;
        }
    }
    std::vector<geo::LatticeRect> areas{geo::bounds_of(points)};
    if (own.wrap_px() > 0) {
        areas[0] = {whole.u0, areas[0].v0, whole.u1, areas[0].v1};
    } else if (is_parted) {
        const auto east = std::ranges::partition(
            points, [&](geo::LatticePoint point) { return point.u < whole.centre().u; });
        areas = {geo::bounds_of({points.begin(), east.begin()}), geo::bounds_of(east)};
        areas[0].u0 = whole.u0;
        areas[1].u1 = whole.u1;
    }
    for (geo::LatticeRect& area : areas)
        area = overlap(area.grown(place_slack * area.longest_side()), whole);
    return areas;
}

}  // namespace

LayerPlace::LayerPlace(const Site& site)
    : areas{site.bounds()},
      bounds{site.bounds(dataset::Kind::imagery), site.bounds(dataset::Kind::heights)},
      pixel_m(site.pixel_m(site.bounds().centre())),
      common_pixel_m(pixel_sides_m(site, site.bounds().centre())) {}

LayerPlace::LayerPlace(const SharedManifest& common, const SharedManifest& own)
    : LayerPlace(Site(own)) {
    if (common->grid == own->grid) return;
    const Site site(own);
    const Site host(common);
    std::vector<geo::LatticePoint> own_points;
    std::vector<geo::LatticePoint> common_points;
    // A hair inside, so that a point on 180° stays on its own side.
    const geo::LatticeRect inside = site.bounds().grown(-2 * Site::wrap_overlap_px);
    for (int row = 0; row <= place_steps; ++row) {
        for (int column = 0; column <= place_steps; ++column) {
            own_points.push_back(inside.at(1.0 * column / place_steps, 1.0 * row / place_steps));
            common_points.push_back(point_below(host, place_of(site, own_points.back())));
        }
    }
    to_layer = LatticeMap(common, own, common_points);
    to_common = LatticeMap(own, common, own_points);
    common_pixel_m = pixel_sides_m(host, common_points[common_points.size() / 2]);
    areas = areas_of(host, site, std::move(common_points));
}

bool LayerPlace::reaches(const geo::LatticeRect& rect, double margin_m) const {
    const glm::dvec2 margin = margin_m / common_pixel_m;
    return std::ranges::any_of(areas, [&](const geo::LatticeRect& area) {
        return rect.u1 + margin.x >= area.u0 && rect.u0 - margin.x <= area.u1 &&
               rect.v1 + margin.y >= area.v0 && rect.v0 - margin.y <= area.v1;
    });
}

geo::LatticePoint LayerPlace::nearest(geo::LatticePoint point) const {
    const geo::LatticePoint first = areas.front().clamp(point);
    const geo::LatticePoint last = areas.back().clamp(point);
    return distance_m(first, point) <= distance_m(last, point) ? first : last;
}

double LayerPlace::distance_m(geo::LatticePoint a, geo::LatticePoint b) const {
    return glm::length(glm::dvec2(a.u - b.u, a.v - b.v) * common_pixel_m);
}

}  // namespace overfly::terrain
