#include "baker/sample/valley.hpp"

#include "baker/sample/grid.hpp"

namespace overfly::sample {
namespace {

constexpr int plan_size = 256;
constexpr float lake_north_m = 3400;
constexpr float lake_south_m = 4800;

float path_distance_m(const Path& path, Point point) {
    float nearest_m = side_m * 2;
    for (std::size_t i = 1; i < path.size(); ++i) {
        nearest_m = std::min(nearest_m, segment_distance_m(point, path[i - 1], path[i]));
    }
    return nearest_m;
}

float lake_distance_m(const Noise& noise, Point point) {
    const Point head{3400, 3650};
    const Point foot{3340, 4400};
    const Point warped =
        point + 50.F * noise.swirl(point, 430, 2) + 17.F * noise.swirl(point, 130, 3);
    const float share = nearest_share(warped, head, foot);
    const Point spine = mix(head, foot, share) + Point{760 * share * (1 - share), 0};
    const float basin_m = glm::distance(warped, spine) - mix(220.F, 350.F, share);
    const float headland_m = 42 - segment_distance_m(warped, {3900, 4230}, {3690, 4260});
    const float island_m = 24 - segment_distance_m(warped, {3530, 4290}, {3560, 4270});
    // A soft maximum rounds the bays on either side of the headland.
    const float joined_m = (basin_m + headland_m + std::hypot(basin_m - headland_m, 45.F)) / 2;
    return std::max(joined_m, island_m);
}

// The height of the water, which depends on the distance south alone.
float thalweg_m(float south_m) {
    const float upstream_m = std::max(lake_north_m - south_m, 0.F);
    const float downstream_m = std::max(south_m - lake_south_m, 0.F);
    return lake_level_m + upstream_m * (0.02F + 0.00007F * upstream_m) - 0.01F * downstream_m;
}

}  // namespace

Valley plan_valley(const Noise& noise) {
    Valley valley;
    valley.main_axis = curve_along({{3820, 2050},
                                    {3850, 2450},
                                    {3450, 2950},
                                    {3330, 3600},
                                    {3250, 4400},
                                    {3130, 5050},
                                    {3450, 5700},
                                    {3500, 6400}},
                                   80);
    valley.side_axis =
        curve_along({{1450, 2500}, {1750, 3000}, {2350, 3350}, {2800, 3700}, {3450, 3900}}, 80);
    valley.lake_distance_m =
        tabulate(plan_size * 2, [&](Point point) { return lake_distance_m(noise, point); });
    const Plane axis_distance_m = tabulate(plan_size, [&](Point point) {
        return std::min(path_distance_m(valley.main_axis, point),
                        path_distance_m(valley.side_axis, point));
    });
    valley.floor_distance_m = tabulate(plan_size * 2, [&](Point point) {
        const float half_width_m =
            25 + 300 * ramp(1900, 3900, point.y) + 400 * ramp(3900, 5200, point.y);
        const float ragged = 1 + 0.7F * noise.fractal(point, 700, 3);
        return std::min(value_at(axis_distance_m, point) - half_width_m * ragged,
                        value_at(valley.lake_distance_m, point) - 40);
    });
    const Plane floor_m = tabulate(plan_size * 2, [&](Point point) {
        const float shore_m = std::max(value_at(valley.lake_distance_m, point), 0.F);
        const float away_m = std::min({value_at(axis_distance_m, point), shore_m, 900.F});
        const float swell = 1 + 0.9F * noise.fractal(point, 520, 2);
        return thalweg_m(point.y) + 2 +
               away_m * (0.012F + 0.09F * ramp(3700, 2400, point.y) + 0.00007F * away_m * swell);
    });
    valley.floor_heights_m = blurred(floor_m, 24);
    return valley;
}

}  // namespace overfly::sample
