#include "baker/sample/ground.hpp"

#include "baker/sample/canvas.hpp"
#include "baker/sample/relief.hpp"

namespace overfly::sample {
namespace {

// Lush in the valley, olive on the pastures, and burnt to straw on the high ribs.
Colour grass_colour(const Cover& cover, const Noise& noise, Point point, float height_m) {
    const float altitude = ramp(1150, 2050, height_m + 250 * noise.fractal(point, 700, 2));
    const Colour moist = mix(Colour{82, 118, 60}, Colour{92, 112, 66}, altitude);
    const Colour dry = mix(Colour{116, 134, 76}, Colour{142, 132, 94}, altitude);
    const float dryness = 0.9F - value_at(cover.moisture, point) * 0.75F +
                          0.75F * noise.fractal(point, 190, 5, 0.72F);
    return mix(moist, dry, ramp(-0.1F, 1.15F, dryness)) * (1 + 0.07F * noise.fractal(point, 90, 3));
}

Colour stone_colour(const Noise& noise, Point point, float height_m) {
    const float formation = noise.fractal({bed_height_m(noise, point, height_m), 40}, 210, 3);
    const Colour stone =
        mix(Colour{128, 127, 128}, Colour{160, 155, 146}, ramp(-0.5F, 0.5F, formation));
    return mix(stone, Colour{150, 130, 108},
               0.6F * ramp(0.1F, 0.7F, noise.fractal(point, 340, 4, 0.7F)));
}

struct Palette {
    Raster<Colour> grass;
    Raster<Colour> stone;
};

float rock_brightness(const Noise& noise, Point point, float height_m) {
    const float bed_m = bed_height_m(noise, point, height_m) + 4 * noise.at(point, 31);
    const float beds = noise.fractal({bed_m, 0.06F * point.x}, 17, 3, 0.75F);
    const float cracks = ramp(0.2F, 0.62F, noise.ridged(point, 21, 3));
    return 1 + 0.27F * beds - 0.24F * cracks;
}

Colour ground_colour(const Cover& cover, const Palette& palette, const Noise& noise, Point point,
                     float height_m) {
    const float grain = noise.at(point, 2.3F);
    const float patches = noise.fractal(point, 15, 3, 0.8F);
    // A soft share becomes patches with crisp, ragged borders.
    const auto patchy = [](float share, float raggedness, float softness) {
        return share < 0.02F ? 0 : ramp(0.5F - softness, 0.5F + softness, share + raggedness);
    };
    Colour colour = value_at(palette.grass, point) * (1 + 0.07F * patches + 0.06F * grain);
    const float scrub = patchy(value_at(cover.scrub, point), 0.25F * grain - 0.45F * patches, 0.2F);
    colour = mix(colour, Colour{62, 86, 54} * (1 + 0.4F * grain), 0.85F * scrub);
    colour =
        mix(colour, Colour{52, 70, 44}, 0.85F * ramp(0.3F, 0.9F, value_at(cover.forest, point)));

    const Colour stone = value_at(palette.stone, point);
    const float rock = patchy(value_at(cover.rock, point), 0.4F * patches + 0.2F * grain, 0.17F);
    if (rock > 0)
        colour =
            mix(colour, stone * (rock_brightness(noise, point, height_m) + 0.14F * grain), rock);
    const float stones = value_at(cover.scree, point);
    const Colour scree =
        mix(stone, Colour{176, 171, 162}, 0.6F) * (0.84F + 0.24F * stones + 0.1F * grain);
    colour = mix(colour, scree, patchy(stones, 0.14F * patches + 0.16F * grain + 0.04F, 0.22F));

    const float skylight = value_at(cover.skylight, point);
    const float snow = patchy(value_at(cover.snow, point), -0.22F * patches, 0.1F);
    return mix(colour * skylight,
               Colour{232, 236, 242} * (0.8F + 0.2F * skylight + 0.02F * patches), snow);
}

}  // namespace

Image paint_ground(const Cover& cover, const Noise& noise, const Plane& heights_m, int size) {
    const Palette palette{tabulate(size / 4,
                                   [&](Point point) {
                                       return grass_colour(cover, noise, point,
                                                           value_at(heights_m, point));
                                   }),
                          tabulate(size / 4, [&](Point point) {
                              return stone_colour(noise, point, value_at(heights_m, point));
                          })};
    return tabulate(size, [&](Point point) {
        return to_pixel(ground_colour(cover, palette, noise, point, value_at(heights_m, point)));
    });
}

}  // namespace overfly::sample
