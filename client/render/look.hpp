#pragma once

namespace overfly::render {

/// How a scene is drawn.
struct Look {
    /// Imagery alone on magenta: no light, haze or sky.
    bool plain = false;
    bool wireframe = false;
    /// Tints each block of a codebook texture by where its detail comes from.
    bool shows_block_sources = false;
    double sun_azimuth_deg = 220;
    double sun_elevation_deg = 40;
    /// Intensities, as multiples of the default.
    double skylight = 1;
    double sunlight = 1;
    /// How far one sees through the air at the lowest ground, as a multiple of the default.
    double clarity = 1;
    int anisotropy = 16;

    bool operator==(const Look&) const = default;
};

}  // namespace overfly::render
