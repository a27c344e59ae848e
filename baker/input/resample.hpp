#pragma once

#include <functional>

#include "baker/input/sample_map.hpp"
#include "baker/tiles/patch.hpp"
#include "common/base/rect.hpp"

namespace overfly::baker {

/// The flag of a sample just past the edge of the data. Any real sample takes its place.
constexpr std::uint8_t fringe_flag = 1;

struct PixelSource {
    int plane_count;
    Rect bounds;
    std::function<Patch(const Rect& window)> read;  ///< The window may reach past the bounds.
};

/// Fills `part` of a tile; the map must cover one sample more around it.
///
/// Catmull-Rom resampling, widened where the source is finer, which never leaves the range of the
/// pixels that it draws on. Voids do not bleed into it, and heights keep their slope up to the edge
/// of the data. A sample is valid if its pixel is, and fringe if a valid one is within
/// `fringe_samples`. (GDAL's warper falls back to bilinear at edges and voids, which shows in the
/// shading, and has no fringe.)
Patch resample(const SampleMap& map, const Rect& part, const PixelSource& source,
               double fringe_samples);

}  // namespace overfly::baker
