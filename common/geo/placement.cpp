#include "common/geo/placement.hpp"

#include <cmath>

#include <glm/geometric.hpp>

#include "common/base/error.hpp"

namespace overfly::geo {
namespace {

// PROJ is too slow to call for every vertex. Over 8 km, a biquadratic patch is off by 0.2 mm.
constexpr double max_patch_m = 8000;
constexpr std::size_t max_patches = 4096;

/// How far along x the same places come again, as in degrees and in Mercator. Otherwise 0.
double period_near(const Pipeline& pipeline, CrsPoint point) {
    const std::optional<LonLat> place = pipeline.to_lon_lat(point);
    if (!place) return 0;
    // Of the two steps, one may cross the edge of the map.
    constexpr double step_deg = 0.01;
    double period = HUGE_VAL;
    const std::optional<CrsPoint> start = pipeline.to_crs(*place);
    for (const double step : {-step_deg, step_deg}) {
        if (const auto end = pipeline.to_crs({place->lon_deg + step, place->lat_deg}); start && end)
            period = std::min(period, std::abs(end->x - start->x) * 360 / step_deg);
    }
    const double direction = point.x > 0 ? -1 : 1;
    const auto opposite = pipeline.to_lon_lat({point.x + direction * period / 2, point.y});
    if (!opposite || std::abs(std::remainder(opposite->lon_deg - place->lon_deg, 360)) < 179)
        return 0;
    // A datum's shift makes that estimate a little wrong.
    for (int attempt = 0; attempt < 4; ++attempt) {
        const auto again = pipeline.to_lon_lat({point.x + direction * period, point.y});
        if (!again || std::abs(again->lat_deg - place->lat_deg) > 1e-3) return 0;
        const double miss_deg = std::remainder(again->lon_deg - place->lon_deg, 360);
        period *= 1 - direction * miss_deg / 360;
        if (std::abs(miss_deg) < 1e-9) return period;
    }
    return 0;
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
    if (!pipeline_) return;
    // A sinusoidal map repeats too, but after another width at each latitude.
    const double period = period_near(*pipeline_, to_crs(centre));
    const double beside =
        period_near(*pipeline_, to_crs(midpoint(centre, bounds.clamp({-HUGE_VAL, -HUGE_VAL}))));
    if (std::abs(period - beside) < 1e-9 * period) period_ = period;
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

    std::optional<CrsPoint> crs = pipeline_->to_crs({place.east, place.north});
    if (!crs) return std::nullopt;
    // A grid that crosses 180° counts on past it.
    if (period_ > 0)
        crs->x += period_ * std::round((to_crs(bounds_.centre()).x - crs->x) / period_);
    return from_crs(*crs);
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
