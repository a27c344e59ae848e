#pragma once

#include "baker/sample/cover.hpp"

namespace overfly::sample {

/// Paints the bare ground, `size` pixels a side: grass, scrub, forest floor, rock, scree and snow.
Image paint_ground(const Cover& cover, const Noise& noise, const Plane& heights_m, int size);

}  // namespace overfly::sample
