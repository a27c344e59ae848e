#pragma once

#include <functional>

#include "baker/input/affine.hpp"
#include "common/base/raster.hpp"
#include "common/base/rect.hpp"

namespace overfly::baker {

/// For each sample of a tile, where it lies in a source's pixels.
using SampleMap = Raster<Point>;

/// Evaluates `place`(x, y) for the `wanted` part of a square of `side` samples, a multiple of 64.
/// Where the function is straight to within a fiftieth of a pixel and of a sample, it is
/// interpolated instead.
SampleMap map_samples(int side, const Rect& wanted,
                      const std::function<Point(int x, int y)>& place);

}  // namespace overfly::baker
