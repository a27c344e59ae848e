#include "baker/sample/erosion.hpp"

#include <utility>

#include "baker/sample/drainage.hpp"
#include "baker/sample/grid.hpp"

namespace overfly::sample {
namespace {

// Below this area, slopes are shaped by creep and rockfall more than by running water.
constexpr float hillslope_area_m2 = 22000;

void incise_once(Plane& heights_m, const Plane& steepness, const Drainage& drainage, float rate) {
    const int size = heights_m.width();
    const std::span<float> heights = heights_m.values();
    for (auto next = drainage.upstream_first.rbegin(); next != drainage.upstream_first.rend();
         ++next) {
        const int cell = *next;
        const int receiver = drainage.receivers[cell];
        if (receiver == cell || steepness.values()[cell] <= 0) continue;
        const int apart = std::abs(receiver - cell);
        const float run_m = cell_m(size) * (apart == 1 || apart == size ? 1 : 1.4142F);
        const float flow = 1 + drainage.areas_m2.values()[cell] / hillslope_area_m2;
        const float drop_m = run_m * steepness.values()[cell] / std::sqrt(std::sqrt(flow));
        heights[cell] = std::max(mix(heights[cell], heights[receiver] + drop_m, rate),
                                 heights[receiver] + 0.1F * drop_m);
    }
}

}  // namespace

void incise(Plane& heights_m, const Plane& steepness, const ErosionOptions& options) {
    for (int round = 0; round < options.rounds; ++round) {
        incise_once(heights_m, steepness, route_water(heights_m, options.seed * 1000 + round),
                    options.rate);
    }
}

void slump(Plane& heights_m, const Plane& stable_slopes, int rounds) {
    const int size = heights_m.width();
    Plane next = heights_m;
    for (int round = 0; round < rounds; ++round) {
        for_each_row(size, [&](int y) {
            for (int x = 0; x < size; ++x) {
                const auto gain_m = [&](int other_x, int other_y) {
                    const float rise_m = heights_m.at(other_x, other_y) - heights_m.at(x, y);
                    const float stable_m =
                        (stable_slopes.at(x, y) + stable_slopes.at(other_x, other_y)) *
                        cell_m(size) / 2;
                    return rise_m - std::min(std::max(rise_m, -stable_m), stable_m);
                };
                next.at(x, y) =
                    heights_m.at(x, y) +
                    0.2F * (gain_m(std::max(x - 1, 0), y) + gain_m(std::min(x + 1, size - 1), y) +
                            gain_m(x, std::max(y - 1, 0)) + gain_m(x, std::min(y + 1, size - 1)));
            }
        });
        std::swap(heights_m, next);
    }
}

}  // namespace overfly::sample
