#include "baker/sample/surroundings.hpp"

#include "baker/sample/canvas.hpp"
#include "baker/sample/grid.hpp"
#include "baker/sample/noise.hpp"

namespace overfly::sample {
namespace {

constexpr int valleys_across = 15;
constexpr int most_surrounding_px = 3072;
/// The valley's own shapes and colours give way over this distance.
constexpr float joining_m = 2200;
constexpr float lowland_m = 860;

/// The square is repeated by reflection, so that what lies just outside it matches its edge.
Point reflected(Point point) {
    const Point repeats = glm::abs(glm::mod(point + side_m, 2 * side_m) - side_m);
    return glm::clamp(repeats, 0.F, side_m);
}

/// Ranges that part for the valley's way out to the south, and sink to a plain far away.
float far_height_m(const Noise& noise, Point point) {
    const Point warped = point + 1500.F * noise.swirl(point, 7100, 2);
    const float massif = ramp(-0.45F, 0.35F, noise.fractal(warped, 11'000, 2));
    const float crests = noise.ridged(warped, 4300, 7);
    const float river_m =
        std::abs(point.x - 3500 +
                 2600 * noise.at({point.y, 0}, 9000) * ramp(side_m, 2.5F * side_m, point.y));
    const float outlet = mix(1.F, ramp(500, 3600, river_m), ramp(0.6F * side_m, side_m, point.y));
    const float from_middle_m = glm::length(point - side_m / 2);
    return lowland_m + outlet * ramp(7.3F * side_m, 5 * side_m, from_middle_m) *
                           (0.25F + 0.75F * massif) * std::max(1150 + 1250 * crests, 0.F);
}

Colour far_colour(const Noise& noise, Point point, float height_m, float slope) {
    const float patches = noise.fractal(point, 420, 4, 0.7F);
    const float altitude_m = height_m + 260 * patches;
    const float wood = ramp(0.06F, 0.2F, slope + 0.3F * patches) * ramp(1780, 1620, altitude_m);
    Colour colour = mix(Colour{96, 122, 72}, Colour{112, 116, 82}, ramp(1300, 1900, altitude_m));
    colour = mix(colour, Colour{44, 64, 44}, wood);
    colour = mix(colour, Colour{140, 139, 132},
                 std::max(ramp(0.75F, 1, slope + 0.3F * patches), ramp(2050, 2300, altitude_m)));
    colour = mix(colour, Colour{226, 230, 238}, ramp(2480, 2620, altitude_m - 260 * slope));
    return colour * (1 + 0.16F * noise.fractal(point, 110, 2));
}

}  // namespace

Landscape generate_surroundings(const Landscape& valley, std::uint32_t seed) {
    const Noise noise(seed + 1);
    constexpr float margin_m = side_m * (valleys_across - 1) / 2;
    const int size = std::min(valley.imagery.width(), most_surrounding_px);
    const auto in_valley = [](Point cell) { return cell * float{valleys_across} - margin_m; };
    const auto own_share = [](Point point) {
        return ramp(joining_m, 0, glm::distance(point, glm::clamp(point, 0.F, side_m)));
    };
    const float cell = valleys_across * cell_m(size);
    const Plane near_m = blurred(resized(valley.heights_m, 512), cell / 2);
    Plane heights_m = tabulate(size / 2, [&](Point place) {
        const Point point = in_valley(place);
        return mix(far_height_m(noise, point), value_at(near_m, reflected(point)),
                   own_share(point));
    });
    Image imagery = tabulate(size, [&](Point place) {
        const Point point = in_valley(place);
        const float slope = glm::length(gradient_at(heights_m, place)) / valleys_across;
        const Colour far = far_colour(noise, point, value_at(heights_m, place), slope);
        const float share = own_share(point) * own_share(point) * own_share(point);
        if (share == 0) return to_pixel(far);
        Colour near(0);
        for (int i = 0; i < 16; ++i) {
            const Point offset = (Point(glm::ivec2(i % 4, i / 4)) - 1.5F) * cell / 4.F;
            const Rgba pixel = cell_at(valley.imagery, reflected(point + offset));
            near += Colour(pixel.r, pixel.g, pixel.b) / 16.F;
        }
        return to_pixel(mix(far, near, share));
    });
    return {
        std::move(imagery), std::move(heights_m), side_m * valleys_across, {-margin_m, -margin_m}};
}

}  // namespace overfly::sample
