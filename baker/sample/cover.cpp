#include "baker/sample/cover.hpp"

#include "baker/sample/drainage.hpp"
#include "baker/sample/grid.hpp"

namespace overfly::sample {
namespace {

// How far the ground stands above its surroundings, at three scales.
struct Prominence {
    Plane fine_m, medium_m, broad_m;
};

Plane prominence_m(const Plane& heights_m, float radius_m) {
    const int coarse_size = std::min(heights_m.width(), static_cast<int>(3 * side_m / radius_m));
    const Plane around_m = blurred(resized(heights_m, coarse_size), radius_m);
    return tabulate(heights_m.width(), [&](Point point) {
        // The blur sees level ground beyond the edge, which would pass for a ridge or a hollow.

        return (cell_at(heights_m, point) - value_at(around_m, point)) *
               ramp(0, 2 * radius_m, inside_m(point));
    });
}

// Lets stones loose from the rock and counts where they pass. They gather in gullies, and fan out
// as the slope eases.
Plane rockfall(const Plane& heights_m, const Plane& rock, std::uint32_t seed) {
    constexpr int sources_per_side = 800;
    const int size = heights_m.width();
    const Plane soft_m = blurred(resized(heights_m, std::min(size, 1024)), 6);
    const auto gradients =
        tabulate(soft_m.width(), [&](Point point) { return gradient_at(soft_m, point); });
    const float step_m = cell_m(size);
    const float load = cell_m(sources_per_side) * cell_m(sources_per_side) / step_m;
    Plane passed(size, size);
    Random random(seed);
    for (int source = 0; source < sources_per_side * sources_per_side; ++source) {
        Point point =
            cell_centre(source % sources_per_side, source / sources_per_side, sources_per_side) +
            random.offset(4);
        if (!random.chance(cell_at(rock, point) * ramp(1200, 2000, cell_at(heights_m, point))))
            continue;
        const float range_m = 70 + 560 * std::pow(random.between(0, 1), 3.F);
        const float veer = random.between(-0.8F, 0.8F);
        Point direction{0, 0};
        for (float left_m = range_m; left_m > 0 && in_square(point);) {
            const Point uphill = value_at(gradients, point);
            const float slope = glm::length(uphill);
            const Point pull = -uphill + right_of(uphill) * veer * ramp(1.1F, 0.6F, slope);
            direction = unit(direction + pull * (step_m / 14));
            point += direction * step_m;
            left_m -= step_m * (1 + 4 * ramp(0.45F, 0.15F, slope));
            cell_at(passed, point) += load * std::min(left_m / 60 + 0.2F, 1.F);
        }
    }
    return passed;
}

Plane rock_of(const Noise& noise, const Plane& heights_m, const Plane& slopes,
              const Prominence& prominence) {
    // Low down, trees hide all but whole cliffs. High up, every rib is bare.
    const Plane broad_slopes = blurred(resized(slopes, std::min(slopes.width(), 512)), 14);
    return tabulate(heights_m.width(), [&](Point point) {
        const float height_m = cell_at(heights_m, point);
        const float exposed = ramp(1350, 1700, height_m);
        const float slope =
            mix(value_at(broad_slopes, point), cell_at(slopes, point), 0.35F + 0.35F * exposed);
        const float thin_soil =
            exposed * (0.3F + 0.55F * ramp(0.05F, 0.7F, noise.fractal(point, 330, 4, 0.75F))) +
            0.95F * ramp(1800, 2400, height_m);
        const float rib =
            std::clamp(cell_at(prominence.fine_m, point) * 0.2F, -0.15F, 0.1F + 0.15F * exposed);
        return ramp(1.05F, 1.65F, slope + thin_soil + rib + 0.25F * noise.fractal(point, 260, 3));
    });
}

// Snow lies on shelves and in hollows, and slides down the gullies by the same way as the stones.
Plane snow_of(const Noise& noise, const Plane& heights_m, const Plane& slopes,
              const Prominence& prominence, const Plane& stones) {
    const Plane soft_slopes = blurred(slopes, 6);
    return tabulate(heights_m.width(), [&](Point point) {
        const float height_m = cell_at(heights_m, point);
        if (height_m < 1700) return 0.F;
        const float shaded = std::clamp(gradient_at(heights_m, point).y, -0.6F, 0.8F);
        const float hollow_m =
            -cell_at(prominence.medium_m, point) - 2 * cell_at(prominence.fine_m, point);
        const float avalanches = cell_at(stones, point) / (cell_at(stones, point) + 70);
        const float cold_m = std::min(height_m, 2420.F) + 30 * shaded +
                             10 * std::clamp(hollow_m, -24.F, 10.F) + 230 * avalanches -
                             400 * ramp(0.9F, 2.2F, cell_at(soft_slopes, point)) +
                             110 * noise.fractal(point, 310, 3);
        return ramp(1940, 2140, cold_m);
    });
}

// Hollows are damp, and so are the rills where runoff gathers.
Plane moisture_of(const Plane& heights_m, const Prominence& prominence, std::uint32_t seed) {
    const Plane areas_m2 = route_water(heights_m, seed).areas_m2;
    return tabulate(heights_m.width(), [&](Point point) {
        const float rill = cell_at(areas_m2, point) / (cell_at(areas_m2, point) + 900);
        return 0.75F * ramp(9, -9,
                            cell_at(prominence.medium_m, point) +
                                6 * cell_at(prominence.fine_m, point)) +
               0.6F * rill;
    });
}

Plane farmland_of(const Valley& valley, const Noise& noise, const Plane& heights_m) {
    const Plane soft_m = blurred(resized(heights_m, 512), 24);
    return tabulate(512, [&](Point point) {
        const float away_m =
            value_at(valley.floor_distance_m, point) + 230 * noise.fractal(point, 560, 2);
        return ramp(0.46F, 0.26F, glm::length(gradient_at(soft_m, point))) * ramp(380, 180, away_m);
    });
}

// Avalanches keep the gullies clear, and herders the gentler shoulders.
void add_woods(Cover& cover, const Noise& noise, const Plane& heights_m,
               const Prominence& prominence) {
    const int size = std::min(heights_m.width(), 1024);
    const Plane soft_m = blurred(resized(heights_m, size), 24);
    const Plane swept = blurred(resized(cover.scree, size), 6);
    const auto exposure_m = [&](Point point) {
        return above_tree_line_m(noise, point, value_at(heights_m, point)) -
               9 * std::clamp(value_at(prominence.medium_m, point), -14.F, 6.F);
    };
    cover.forest = tabulate(size, [&](Point point) {
        const float slope = glm::length(gradient_at(soft_m, point));
        const float pasture =
            ramp(0.08F, 0.36F, noise.fractal(point, 520, 5, 0.55F) + 1.1F * (0.42F - slope));
        const float chute = ramp(-2.5F, -5.5F, value_at(prominence.medium_m, point)) *
                            ramp(-0.15F, 0.2F, noise.at(point, 750)) * ramp(0.35F, 0.55F, slope);
        return ramp(110, -130, exposure_m(point)) * (1 - pasture) * (1 - chute) *
               ramp(0.9F, 0.3F, value_at(cover.rock, point)) *
               ramp(0.55F, 0.15F, cell_at(swept, point)) *
               ramp(0.75F, 0.45F, value_at(cover.farmland, point));
    });
    cover.scrub = tabulate(size, [&](Point point) {
        const float belt = ramp(420, 40, exposure_m(point)) *
                           (0.55F * ramp(1200, 1400, value_at(soft_m, point)) +
                            0.45F * ramp(0.3F, 0.65F, glm::length(gradient_at(soft_m, point))));
        return belt *
               ramp(-0.45F, 0.5F,
                    noise.fractal(point, 170, 5, 0.75F) + 0.25F * gradient_at(soft_m, point).y);
    });
}

}  // namespace

Cover classify_cover(const Valley& valley, const Noise& noise, const Plane& heights_m,
                     std::uint32_t seed) {
    const int size = heights_m.width();
    const Plane slopes =
        tabulate(size, [&](Point point) { return glm::length(gradient_at(heights_m, point)); });
    const Prominence prominence{prominence_m(heights_m, 9), prominence_m(heights_m, 36),
                                prominence_m(heights_m, 150)};
    Cover cover;
    cover.rock = rock_of(noise, heights_m, slopes, prominence);
    const Plane stones = rockfall(heights_m, cover.rock, seed);
    const Plane spread = blurred(stones, 4);
    cover.scree = tabulate(size, [&](Point point) {
        const float amount = mix(cell_at(stones, point), cell_at(spread, point), 0.4F);
        return amount / (amount + 30) * ramp(1.6F, 0.9F, cell_at(slopes, point));
    });
    cover.snow = snow_of(noise, heights_m, slopes, prominence, spread);
    cover.farmland = farmland_of(valley, noise, heights_m);
    add_woods(cover, noise, heights_m, prominence);
    cover.moisture = moisture_of(heights_m, prominence, seed);
    cover.skylight = tabulate(size, [&](Point point) {
        const float openness = 0.055F * cell_at(prominence.fine_m, point) +
                               0.008F * cell_at(prominence.medium_m, point) +
                               0.0012F * cell_at(prominence.broad_m, point);
        return std::clamp(1 + openness, 0.72F, 1.1F) - 0.15F * ramp(1, 3, cell_at(slopes, point));
    });
    return cover;
}

float above_tree_line_m(const Noise& noise, Point point, float height_m) {
    return height_m - 1490 + 170 * noise.fractal(point, 480, 4, 0.65F);
}

}  // namespace overfly::sample
