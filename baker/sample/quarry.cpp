#include "baker/sample/quarry.hpp"

#include "baker/sample/canvas.hpp"
#include "baker/sample/grid.hpp"
#include "baker/sample/noise.hpp"

namespace overfly::sample {
namespace {

constexpr Point quarry_gate{2400, 4620};
constexpr float survey_side_m = 768;
constexpr float bench_m = 12;
constexpr float bench_width_m = 17;

struct Ground {
    float height_m;
    Colour colour;
};

/// The quarry at one date.
class Quarry {
public:
    /// `growth` is 0 at first, and 1 at the later date.
    Quarry(const Landscape& valley, std::uint32_t seed, float growth)
        : noise_(seed + 2),
          growth_(growth),
          floor_m_(value_at(valley.heights_m, quarry_gate + Point{25, 0})) {}

    Ground changed(Point point, Ground ground) const {
        const Point centre = quarry_gate + Point{-20 - 18 * growth_, -15 * growth_};
        const Point warped = point + 9.F * noise_.swirl(point, 90, 2);
        const float outside_m = glm::distance(warped, centre) - (35 + 25 * growth_);
        const float benches = std::max(outside_m / bench_width_m, 0.F);
        const float face = ramp(0.55F, 0.95F, glm::fract(benches));
        const float cut_m = floor_m_ + bench_m * (std::floor(benches) + face) +
                            std::max(benches - (3 + growth_), 0.F) * 4 * bench_m;
        const float grain = 1 + 0.1F * noise_.fractal(point, 23, 4, 0.8F);
        const float steep = 4 * face * (1 - face);
        const Colour stone = mix(Colour{188, 180, 162}, Colour{128, 122, 114}, steep) * grain;
        ground.colour = mix(ground.colour, stone, ramp(-0.5F, 0.8F, ground.height_m - cut_m));
        ground.height_m = std::min(ground.height_m, cut_m);
        if (growth_ == 0) return ground;

        const float from_heap_m =
            segment_distance_m(warped, quarry_gate + Point{85, 70}, quarry_gate + Point{100, 140});
        const float heap_m = std::min(0.62F * (52 - from_heap_m), 18.F) + 2 * (grain - 1);
        ground.colour = mix(ground.colour, Colour{164, 150, 126} * grain, ramp(-2, 0.5F, heap_m));
        ground.height_m += std::max(heap_m, 0.F);
        return ground;
    }

private:
    Noise noise_;
    float growth_;
    float floor_m_;
};

Colour colour_at(const Image& imagery, Point point) {
    const Point cell = point / cell_m(imagery.width()) - 0.5F;
    const auto pixel = [&](int right, int down) {
        const Rgba value = imagery.at(floor_int(cell.x) + right, floor_int(cell.y) + down);
        return Colour(value.r, value.g, value.b);
    };
    const Point share = glm::fract(cell);
    return mix(mix(pixel(0, 0), pixel(1, 0), share.x), mix(pixel(0, 1), pixel(1, 1), share.x),
               share.y);
}

}  // namespace

void dig_quarry(Landscape& valley, std::uint32_t seed) {
    const Quarry quarry(valley, seed, 0);
    for_cells_near(valley.imagery, quarry_gate, quarry_gate, survey_side_m / 2,
                   [&](Rgba& pixel, Point point) {
                       const Ground ground{value_at(valley.heights_m, point),
                                           Colour(pixel.r, pixel.g, pixel.b)};
                       pixel = to_pixel(quarry.changed(point, ground).colour);
                   });
    for_cells_near(valley.heights_m, quarry_gate, quarry_gate, survey_side_m / 2,
                   [&](float& height_m, Point point) {
                       height_m = quarry.changed(point, {height_m, {}}).height_m;
                   });
}

Landscape survey_quarry(const Landscape& valley, std::uint32_t seed) {
    const Quarry quarry(valley, seed, 1);
    const Point corner = quarry_gate - survey_side_m / 2;
    const auto ground_at = [&](Point place) {
        const Point point = corner + place * (survey_side_m / side_m);
        return quarry.changed(
            point, {value_at(valley.heights_m, point), colour_at(valley.imagery, point)});
    };
    const int size = valley.imagery.width() / 4;
    return {tabulate(size, [&](Point place) { return to_pixel(ground_at(place).colour); }),
            tabulate(size / 2, [&](Point place) { return ground_at(place).height_m; }),
            survey_side_m,
            {corner.x, corner.y}};
}

}  // namespace overfly::sample
