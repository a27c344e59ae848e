#pragma once

#include <functional>

#include "baker/input/affine.hpp"
#include "common/base/raster.hpp"

namespace overfly::baker {

/// For each sample of a tile, where it lies in a source's pixels.
using SampleMap = Raster<Point>;

/// Evaluates `place`(x, y) for a square of `side` samples, a power of two. Where the function is
/// straight to within a fiftieth of a pixel and of a sample, it is interpolated instead.
SampleMap map_samples(int side, const std::function<Point(int x, int y)>& place);

}  // namespace overfly::baker
