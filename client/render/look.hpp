#pragma once

#include <cstdint>
#include <optional>

namespace overfly::render {

/// An instant, and the clock that it is read on.
struct Moment {
    std::int64_t utc_s = 0;  ///< Since 1970.
    int zone_min = 0;        ///< How far that clock is ahead of UTC.

    bool operator==(const Moment&) const = default;
};

/// How a scene is drawn.
struct Look {
    /// Imagery alone on magenta. Of all that follows, only the next two and `anisotropy` count.
    bool plain = false;
    bool wireframe = false;
    /// Tints each block of a codebook texture by where its detail comes from.
    bool shows_block_sources = false;

    /// A sun set by hand has this place in every local sky, as in a shaded relief map.
    double sun_azimuth_deg = 220;
    double sun_elevation_deg = 40;
    /// Puts the sun where it really is instead, if the dataset has a place on Earth.
    std::optional<Moment> time;
    /// Intensities, as multiples of the default.
    double skylight = 1;
    double sunlight = 1;
    /// How far one sees through the air at the lowest ground, as a multiple of the default.
    double clarity = 1;
    bool shadows = true;

    bool contours = false;
    double contour_interval_m = 0;  ///< 0 follows the view.
    bool slopes = false;
    /// Of named points, bookmarks and measurements. They are drawn over the renderer's picture.
    bool labels = true;

    // What the picture may cost. The governor lowers these.
    int anisotropy = 16;
    int samples = 4;  ///< Of each pixel, as far as the driver has them.
    int shadow_map_px = 2048;
    double resolution = 1;  ///< The share of the picture's width and height that is drawn.

    /// Whether a window gives up quality in motion to hold its frame rate.
    bool adapts = true;
    int target_fps = 0;  ///< 0 leaves it to the governor.

    bool operator==(const Look&) const = default;
};

}  // namespace overfly::render
