#include "baker/sample/ground.hpp"

#include "baker/sample/canvas.hpp"
#include "baker/sample/relief.hpp"

namespace overfly::sample {
namespace {

// Lush in the valley, olive on the pastures, and burnt to straw on the high ribs.
Colour grass_colour(float height_m, float dryness) {
    const float altitude = ramp(1100, 1900, height_m);
    const Colour moist = mix(Colour{80, 112, 64}, Colour{86, 104, 70}, altitude);
    const Colour dry = mix(Colour{114, 132, 82}, Colour{134, 130, 100}, altitude);
    return mix(moist, dry, std::clamp(dryness, -0.2F, 1.1F));
}

Colour stone_colour(const Noise& noise, Point point, float height_m) {
    const float formation = noise.fractal({bed_height_m(noise, point, height_m), 40}, 210, 3);
    const Colour stone =
        mix(Colour{126, 128, 128}, Colour{160, 158, 148}, ramp(-0.5F, 0.5F, formation));
    const float rust = 0.5F * ramp(0.1F, 0.7F, noise.fractal(point, 340, 4, 0.7F));
    // Lichen and moss darken the rock among the trees.
    return mix(stone, Colour{152, 140, 118}, rust) *
           mix(Colour{0.8F, 0.83F, 0.78F}, Colour{1}, ramp(1250, 1750, height_m));
}

// What varies too slowly to be worth working out for each pixel.
struct Palette {
    Plane dryness;
    Raster<Colour> stone;
};

float rock_brightness(const Noise& noise, Point point, float height_m) {
    const float bed_m = bed_height_m(noise, point, height_m) + 4 * noise.at(point, 31);
    const float beds = noise.fractal({bed_m, 0.06F * point.x}, 17, 3, 0.75F);
    const float cracks = ramp(0.2F, 0.62F, noise.ridged(point, 21, 3));
    return 1.02F + 0.22F * beds - 0.3F * cracks;
}

Colour ground_colour(const Cover& cover, const Palette& palette, const Noise& noise, Point point,
                     float height_m) {
    const float grain = noise.at(point, 2.3F);
    const float patches = noise.fractal(point, 15, 3, 0.8F);
    // A soft share becomes patches with crisp, ragged borders.
    const auto patchy = [](float share, float raggedness, float softness) {
        return share < 0.02F ? 0 : ramp(0.5F - softness, 0.5F + softness, share + raggedness);
    };
    const float dryness =
        value_at(palette.dryness, point) - 0.85F * value_at(cover.moisture, point);
    const float sedge = ramp(0.22F, 0.12F, dryness + 0.3F * patches);
    Colour colour = grass_colour(height_m, dryness + 0.2F * patches) *
                    (1 - 0.08F * sedge + 0.04F * patches + 0.08F * grain);
    const float scrub = patchy(value_at(cover.scrub, point), 0.25F * grain - 0.45F * patches, 0.2F);
    colour = mix(colour, Colour{66, 84, 58} * (1 + 0.45F * grain), 0.85F * scrub);
    colour =
        mix(colour, Colour{52, 70, 44}, 0.85F * ramp(0.3F, 0.9F, value_at(cover.forest, point)));

    const Colour stone = value_at(palette.stone, point);
    const float boulders =
        0.1F * ramp(1400, 1800, height_m) + 0.5F * value_at(cover.scree, point) + 0.3F * patches;
    colour = mix(colour, stone * 1.1F, 0.8F * ramp(0.8F, 1.1F, grain + boulders));
    const float rock =
        patchy(value_at(cover.rock, point), 0.55F * patches + 0.25F * grain - 0.08F, 0.17F);
    if (rock > 0)
        colour =
            mix(colour, stone * (rock_brightness(noise, point, height_m) + 0.2F * grain), rock);
    const float stones = value_at(cover.scree, point);
    const Colour scree = mix(stone, Colour{184, 183, 174}, 0.65F) *
                         (0.76F + 0.34F * stones + 0.12F * grain + 0.05F * patches);
    colour = mix(colour, scree, patchy(stones, 0.14F * patches + 0.16F * grain + 0.04F, 0.3F));

    const float skylight = value_at(cover.skylight, point);
    const float snow = patchy(value_at(cover.snow, point), -0.3F * patches - 0.12F * grain, 0.17F);
    return mix(colour * skylight,
               Colour{232, 236, 242} * (0.7F + 0.3F * skylight + 0.03F * patches - 0.14F * stones),
               snow);
}

}  // namespace

Image paint_ground(const Cover& cover, const Noise& noise, const Plane& heights_m, int size) {
    const Palette palette{
        tabulate(size / 4,
                 [&](Point point) { return 0.9F + 0.5F * noise.fractal(point, 420, 6, 0.78F); }),
        tabulate(size / 4, [&](Point point) {
            return stone_colour(noise, point, value_at(heights_m, point));
        })};
    return tabulate(size, [&](Point point) {
        return to_pixel(ground_colour(cover, palette, noise, point, value_at(heights_m, point)));
    });
}

}  // namespace overfly::sample
