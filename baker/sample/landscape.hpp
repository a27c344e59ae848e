#pragma once

#include <array>
#include <cstdint>

#include "common/base/raster.hpp"

namespace overfly::sample {

struct LandscapeOptions {
    int imagery_size = 4096;  ///< Pixels a side, from 256 to 8192. The heights have half as many.
    std::uint32_t seed = 1;
};

/// Both rasters cover the same square. A pixel is an area, and row 0 is north.
struct Landscape {
    Image imagery;
    Plane heights_m;
    double side_m;
    /// Of its north-west corner: metres east and south of the valley's.
    std::array<double, 2> corner_m{};
};

/// Invents an Alpine valley, composed to be seen from the south. The result depends on the options
/// alone, whatever the number of threads. Throws Error for a size out of range.
Landscape generate_landscape(const LandscapeOptions& options = {});

}  // namespace overfly::sample
