#pragma once

#include <cstdint>

#include "common/base/raster.hpp"

namespace overfly::sample {

struct ErosionOptions {
    int rounds = 10;
    float rate = 0.3F;  ///< The share of the way to the balance that a round goes.
    std::uint32_t seed = 1;
};

/// Moves the ground toward the balance of uplift and stream-power incision, where a stream's slope
/// falls as a power of the area it drains. `steepness` is the slope of ground that drains nothing;
/// where it is zero, the ground stays put. Solved from the outlets up, after Braun and Willett.
void incise(Plane& heights_m, const Plane& steepness, const ErosionOptions& options);

/// Thermal erosion: ground steeper than `stable_slopes` slides to its neighbours. Keeps the volume.
void slump(Plane& heights_m, const Plane& stable_slopes, int rounds);

}  // namespace overfly::sample
