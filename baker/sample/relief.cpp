#include "baker/sample/relief.hpp"

#include "baker/sample/drainage.hpp"
#include "baker/sample/erosion.hpp"
#include "baker/sample/grid.hpp"

namespace overfly::sample {
namespace {

constexpr int coarsest_size = 128;

// 0 among the foothills of the south, 1 in the range that closes the view.
float grandeur(Point point) {
    return ramp(6600, 1400, point.y);
}

// Erosion keeps the edge as it is, so ridges form inside the square and fall away toward it.
Plane first_guess(const Valley& valley, const Noise& noise, int size) {
    return tabulate(size, [&](Point point) {
        const float away_m = std::max(value_at(valley.floor_distance_m, point), 0.F);
        const float inside_m = std::min({point.x, point.y, side_m - point.x, side_m - point.y});
        const float rim_m = mix(300.F, 620.F, grandeur(point)) + 0.55F * inside_m;
        const float rise_m = std::min(0.45F * away_m, rim_m);
        return mix(value_at(valley.floor_heights_m, point), 1100.F, ramp(0, 1500, away_m)) +
               rise_m * (1 + 0.45F * noise.fractal(point, 1100, 4));
    });
}

// The profile of a glacial trough: wooded walls, a shoulder of pasture, then cliffs in bands.
Plane steepness_of(const Valley& valley, const Noise& noise, const Plane& heights_m) {
    return tabulate(heights_m.width(), [&](Point point) {
        const float away_m = value_at(valley.floor_distance_m, point);
        if (away_m <= 0) return 0.F;
        const float height_m = cell_at(heights_m, point);
        const float level_m = height_m + 260 * noise.fractal(point, 1500, 2);
        const float shoulder = ramp(1420, 1580, level_m) * ramp(1950, 1750, level_m);
        const float summit = ramp(1800, 2150, level_m);
        const float bed = noise.fractal({bed_height_m(noise, point, height_m), 0}, 150, 2);
        const float hardness =
            1 + 0.55F * noise.fractal(point, 600, 5, 0.65F) + (0.3F + 0.6F * summit) * bed;
        return mix(0.78F, 1.2F, grandeur(point)) * (1 - 0.36F * shoulder + 0.5F * summit) *
               std::max(hardness, 0.35F) * mix(0.2F, 1.F, ramp(0, 260, away_m));
    });
}

void lay_floor(Plane& heights_m, const Valley& valley) {
    heights_m = tabulate(heights_m.width(), [&](Point point) {
        const float floor = ramp(30, -30, value_at(valley.floor_distance_m, point));
        return mix(cell_at(heights_m, point), value_at(valley.floor_heights_m, point), floor);
    });
}

// Twice the cells, with roughness at the new scale for the water to work on.
Plane refined(const Plane& heights_m, const Noise& noise, int size) {
    const float step_m = cell_m(size);
    return tabulate(size, [&](Point point) {
        const float slope = glm::length(gradient_at(heights_m, point));
        const Point warped = point + 0.7F * step_m * noise.swirl(point, 7 * step_m, 1);
        const float rough = 0.25F + 0.75F * ramp(0.6F, 1.2F, slope);
        return value_at(heights_m, warped) +
               1.5F * step_m * std::min(slope, 1.F) * rough * noise.ridged(point, 7 * step_m, 2);
    });
}

// Soil creeps and rounds the gentle ground. Cliffs keep their edges.
void weather(Plane& heights_m) {
    const Plane soft_m = blurred(heights_m, 12);
    const Plane stable_slopes = tabulate(heights_m.width(), [&](Point point) {
        const float slope = glm::length(gradient_at(soft_m, point));
        return 2.5F * ramp(0.65F, 1.2F, slope);
    });
    slump(heights_m, stable_slopes, 5);
}

Plane eroded(const Valley& valley, const Noise& noise, int size, std::uint32_t seed) {
    const bool coarsest = size <= coarsest_size;
    Plane heights_m = coarsest ? first_guess(valley, noise, size)
                               : refined(eroded(valley, noise, (size + 1) / 2, seed), noise, size);
    const float step_m = cell_m(size);
    if (step_m > 5) {
        const int epochs = coarsest ? 12 : step_m > 10 ? 2 : 1;
        for (int epoch = 0; epoch < epochs; ++epoch) {
            lay_floor(heights_m, valley);
            fill_hollows(heights_m);
            incise(heights_m, steepness_of(valley, noise, heights_m),
                   {.rounds = 12, .rate = coarsest ? 0.5F : 0.3F, .seed = seed + size + epoch});
        }
    }
    if (step_m < 10) weather(heights_m);
    lay_floor(heights_m, valley);
    return heights_m;
}

}  // namespace

Plane raise_relief(const Valley& valley, const Noise& noise, int size, std::uint32_t seed) {
    return eroded(valley, noise, size, seed);
}

float bed_height_m(const Noise& noise, Point point, float height_m) {
    return height_m + 0.16F * point.x - 0.1F * point.y + 130 * noise.at(point, 1300);
}

}  // namespace overfly::sample
