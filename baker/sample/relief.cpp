#include "baker/sample/relief.hpp"

#include <array>

#include "baker/sample/drainage.hpp"
#include "baker/sample/erosion.hpp"
#include "baker/sample/grid.hpp"

namespace overfly::sample {
namespace {

constexpr int coarsest_size = 128;

struct Summit {
    Point place;
    float height_m;
};

// The highest stand in the north, where they close the view.
constexpr std::array<Summit, 8> summits{{{{2700, 1000}, 3050},
                                         {{4850, 1150}, 2800},
                                         {{3750, 600}, 2450},
                                         {{1500, 850}, 2650},
                                         {{650, 1500}, 2350},
                                         {{5400, 2500}, 2300},
                                         {{5200, 3900}, 2150},
                                         {{850, 4000}, 2150}}};

// The broad shape that uplift maintains while the streams carve it.
Plane uplifted(const Valley& valley, const Noise& noise) {
    return tabulate(coarsest_size, [&](Point point) {
        const Point warped = point + 130.F * noise.swirl(point, 1000, 2);
        float height_m = mix(1380.F, 1700.F, ramp(side_m, 2500, point.y));
        for (const Summit& summit : summits) {
            const float away_m = glm::distance(warped, summit.place);
            height_m = std::max(height_m, mix(900.F, summit.height_m, std::exp(-away_m / 1500)));
        }
        const float away_m = std::max(value_at(valley.floor_distance_m, point), 0.F);
        const float floor_m =
            mix(value_at(valley.floor_heights_m, point), 1100.F, ramp(0, 1500, away_m));
        const float rise_m = std::max(height_m - floor_m, 50.F) * std::tanh(away_m / 1080) *
                             mix(0.45F, 1.F, ramp(0, 600, away_m)) *
                             mix(0.62F, 1.F, ramp(-100, 750, inside_m(point)));
        return floor_m + rise_m * (1 + 0.13F * noise.fractal(point, 800, 3));
    });
}

void restore_uplift(Plane& heights_m, const Plane& uplifted_m, const Valley& valley) {
    const Plane lost_m = blurred(
        tabulate(
            coarsest_size,
            [&](Point point) { return cell_at(uplifted_m, point) - value_at(heights_m, point); }),
        430);
    heights_m = tabulate(heights_m.width(), [&](Point point) {
        return cell_at(heights_m, point) +
               value_at(lost_m, point) * ramp(0, 800, value_at(valley.floor_distance_m, point));
    });
}

// The profile of a glacial trough: wooded walls, a shoulder of pasture, then cliffs in bands.
Plane steepness_of(const Valley& valley, const Noise& noise, const Plane& heights_m) {
    return tabulate(heights_m.width(), [&](Point point) {
        const float away_m = value_at(valley.floor_distance_m, point);
        if (away_m <= 0) return 0.F;
        const float height_m = cell_at(heights_m, point);
        const float level_m = height_m + 220 * noise.fractal(point, 1500, 2);
        const float shoulder = ramp(1380, 1520, level_m) * ramp(1850, 1680, level_m);
        const float summit = ramp(1720, 2050, level_m);
        const float bed = noise.fractal({bed_height_m(noise, point, height_m), 0}, 130, 2);
        const float hardness =
            1 + 0.45F * noise.fractal(point, 600, 5, 0.7F) + (0.35F + 0.5F * summit) * bed;
        return mix(0.78F, 0.68F, ramp(2500, side_m, point.y)) *
               (1 - 0.25F * shoulder + 0.6F * summit) * std::max(hardness, 0.35F) *
               mix(0.22F, 1.F, ramp(0, 330, away_m));
    });
}

void lay_floor(Plane& heights_m, const Valley& valley) {
    heights_m = tabulate(heights_m.width(), [&](Point point) {
        const float away_m = value_at(valley.floor_distance_m, point);
        const float floor_m = value_at(valley.floor_heights_m, point);
        const float apron_m = floor_m + 0.05F * away_m - 600 * ramp(100, 900, away_m);
        return mix(floor_m, std::max(cell_at(heights_m, point), apron_m), ramp(-30, 30, away_m));
    });
}

// Twice the cells, with roughness at the new scale for the water to work on.
Plane refined(const Plane& heights_m, const Noise& noise, int size) {
    const float step_m = cell_m(size);
    return tabulate(size, [&](Point point) {
        const float slope = glm::length(gradient_at(heights_m, point));
        const Point warped = point + 0.9F * step_m * noise.swirl(point, 7 * step_m, 1);
        const float rough = 0.25F + 0.75F * ramp(0.6F, 1.2F, slope);
        return value_at(heights_m, warped) +
               1.5F * step_m * std::min(slope, 1.F) * rough * noise.ridged(point, 7 * step_m, 2);
    });
}

// Soil creeps and rounds the gentle ground, while cliffs break into ledges and buttresses.
void weather(Plane& heights_m, const Noise& noise) {
    const Plane soft_m = blurred(heights_m, 12);
    const Plane bareness = tabulate(heights_m.width(), [&](Point point) {
        const float altitude = ramp(1600, 2300, cell_at(soft_m, point));
        return ramp(0.95F, 1.55F, glm::length(gradient_at(soft_m, point)) + 0.4F * altitude);
    });
    Plane stable_slopes = bareness;
    for (float& slope : stable_slopes.values()) slope = 0.25F + 4 * slope;
    slump(heights_m, stable_slopes, 6);
    heights_m = tabulate(heights_m.width(), [&](Point point) {
        const float height_m = cell_at(heights_m, point);
        const float bare = cell_at(bareness, point);
        const float hummocks_m = 1.9F * noise.fractal(point, 55, 4, 0.5F);
        if (bare <= 0) return height_m + hummocks_m;
        const float crags_m = 7 * noise.ridged(point, 70, 4);
        const float ledges_m =
            6.5F * noise.fractal({bed_height_m(noise, point, height_m + crags_m), 0.12F * point.x},
                                 62, 2, 0.4F);
        return height_m + hummocks_m + bare * (crags_m + ledges_m);
    });
}

Plane eroded(const Valley& valley, const Noise& noise, const Plane& uplifted_m, int size,
             std::uint32_t seed) {
    const bool coarsest = size <= coarsest_size;
    Plane heights_m =
        coarsest ? resized(uplifted_m, size)
                 : refined(eroded(valley, noise, uplifted_m, (size + 1) / 2, seed), noise, size);
    const float step_m = cell_m(size);
    const int epochs = coarsest ? 8 : step_m > 10 ? 2 : step_m > 5 ? 1 : 0;
    for (int epoch = 0; epoch < epochs; ++epoch) {
        lay_floor(heights_m, valley);
        fill_hollows(heights_m);
        incise(heights_m, steepness_of(valley, noise, heights_m),
               {.rounds = step_m > 20 ? 12 : 7, .rate = 0.3F, .seed = seed + size + epoch});
        restore_uplift(heights_m, uplifted_m, valley);
    }
    return heights_m;
}

// Ice has planed a shoulder of pasture above the trough, and shelves for snow below the summits.
float glaciated_m(const Noise& noise, Point point, float height_m) {
    const float level_m = height_m + 200 * noise.fractal(point, 1400, 2, 0.45F);
    return height_m - 145 * ramp(1420, 1860, level_m) - 105 * ramp(2110, 2370, level_m) +
           250 * ramp(1700, 2800, level_m);
}

// Erosion leaves the edge standing as a wall, so the ground just inside is stretched over it.
float inward_m(float along_m) {
    constexpr float wall_m = 100;
    return along_m + wall_m * (ramp(600, 0, along_m) - ramp(side_m - 600, side_m, along_m));
}

}  // namespace

Plane raise_relief(const Valley& valley, const Noise& noise, int size, std::uint32_t seed) {
    const Plane eroded_m = eroded(valley, noise, uplifted(valley, noise), size, seed);
    // Streams cut straight down a smooth slope. Real ones are turned aside by what they meet.
    const Raster<Point> bends_m = tabulate(512, [&](Point point) {
        return 24.F * noise.swirl(point, 330, 3) *
               ramp(0, 300, value_at(valley.floor_distance_m, point)) *
               ramp(-200, 200, inside_m(point));
    });
    Plane heights_m = tabulate(size, [&](Point point) {
        const Point source = Point{inward_m(point.x), inward_m(point.y)} + value_at(bends_m, point);
        return glaciated_m(noise, point, value_at(eroded_m, source));
    });
    weather(heights_m, noise);
    lay_floor(heights_m, valley);
    return heights_m;
}

float bed_height_m(const Noise& noise, Point point, float height_m) {
    return height_m + 0.16F * point.x - 0.1F * point.y + 130 * noise.at(point, 1300);
}

}  // namespace overfly::sample
