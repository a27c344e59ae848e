#include "common/geo/placement.hpp"

#include <cmath>

#include <glm/geometric.hpp>

#include "common/base/error.hpp"

namespace overfly::geo {
namespace {

// PROJ is too slow to call for every vertex. Over 8 km, a biquadratic patch is off by 0.2 mm.
constexpr double max_patch_m = 8000;
constexpr std::size_t max_patches = 4096;

std::array<double, 3> quadratic_weights(double t) {
    return {2 * (t - 0.5) * (t - 1), 4 * t * (1 - t), 2 * t * (t - 0.5)};
}

}  // namespace

Placement::Placement(const dataset::Grid& grid, const LatticeRect& bounds)
    : transform_(grid.transform), bounds_(bounds) {
    if (!grid.pipeline.empty()) pipeline_.emplace(grid.pipeline);
    const LatticePoint centre = bounds.centre();
    const glm::dvec3 middle = exact_ground(centre);
    const double pixel_m = std::max(glm::distance(middle, exact_ground({centre.u + 1, centre.v})),
                                    glm::distance(middle, exact_ground({centre.u, centre.v + 1})));
    if (!(pixel_m > 1e-9 && pixel_m < 1e9)) {
        throw Error("the dataset's grid lies outside its projection; bake it again");
    }
    patch_size_ = std::exp2(std::floor(std::log2(max_patch_m / pixel_m)));
}

glm::dvec3 Placement::ground(LatticePoint point) const {
    if (!pipeline_) return exact_ground(point);
    const double column = std::floor(point.u / patch_size_);
    const double row = std::floor(point.v / patch_size_);
    const double s = point.u / patch_size_ - column;
    const double t = point.v / patch_size_ - row;
    // Coarse vertices lie far apart, each on a corner of a patch that nothing else would use.
    if (s == 0 && t == 0) return exact_ground(point);

    const Patch& nodes = patch(column, row);
    const std::array<double, 3> across = quadratic_weights(s);
    const std::array<double, 3> down = quadratic_weights(t);
    glm::dvec3 sum(0);
    for (int i = 0; i < 9; ++i) sum += across[i % 3] * down[i / 3] * nodes[i];
    return sum;
}

glm::dvec3 Placement::position(LatticePoint point, double height_m) const {
    const glm::dvec3 base = ground(point);
    return base + height_m * world().up(base);
}

std::optional<LatticePoint> Placement::lattice(const Place& place) const {
    const std::array<double, 6>& t = transform_;
    const auto from_crs = [&](CrsPoint crs) {
        const double x = crs.x - t[0];
        const double y = crs.y - t[3];
        const double area = t[1] * t[5] - t[2] * t[4];
        return LatticePoint{(x * t[5] - y * t[2]) / area - 0.5, (y * t[1] - x * t[4]) / area - 0.5};
    };
    if (!pipeline_) return from_crs({place.east, place.north});

    // A grid that crosses 180° counts its longitudes on past it.
    const LatticePoint centre = bounds_.centre();
    const auto off_centre = [&](LatticePoint p) {
        return std::hypot(p.u - centre.u, p.v - centre.v);
    };
    std::optional<LatticePoint> best;
    for (const double turn_deg : {0.0, 360.0, -360.0}) {
        const auto crs = pipeline_->to_crs({place.east + turn_deg, place.north});
        if (crs && (!best || off_centre(from_crs(*crs)) < off_centre(*best))) best = from_crs(*crs);
        if (best && bounds_.contains(*best)) break;
    }
    return best;
}

CrsPoint Placement::to_crs(LatticePoint point) const {
    const std::array<double, 6>& t = transform_;
    const double column = point.u + 0.5;
    const double row = point.v + 0.5;
    return {t[0] + t[1] * column + t[2] * row, t[3] + t[4] * column + t[5] * row};
}

glm::dvec3 Placement::exact_ground(LatticePoint point) const {
    const CrsPoint crs = to_crs(point);
    if (!pipeline_) return {crs.x, crs.y, 0};
    // Tiles reach past the data, and so perhaps past the projection. That ground is never shown.
    std::optional<LonLat> place = pipeline_->to_lon_lat(crs);
    for (LatticePoint nearer = bounds_.clamp(point); !place && nearer != bounds_.centre();) {
        place = pipeline_->to_lon_lat(to_crs(nearer));
        const LatticePoint next = midpoint(nearer, bounds_.centre());
        nearer = std::hypot(next.u - nearer.u, next.v - nearer.v) < 0.01 ? bounds_.centre() : next;
    }
    if (!place) return world().position({});
    return world().position({place->lon_deg, std::clamp(place->lat_deg, -90.0, 90.0), 0});
}

const Placement::Patch& Placement::patch(double column, double row) const {
    if (patches_.size() > max_patches) patches_.clear();
    const auto [entry, is_new] = patches_.try_emplace({column, row});
    for (int j = 0; is_new && j < 3; ++j) {
        for (int i = 0; i < 3; ++i) {
            entry->second[3 * j + i] =
                exact_ground({(column + 0.5 * i) * patch_size_, (row + 0.5 * j) * patch_size_});
        }
    }
    return entry->second;
}

}  // namespace overfly::geo
