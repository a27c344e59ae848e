#pragma once

#include <array>

#include "baker/codebook/planes.hpp"

namespace overfly::codebook {

/// A new patch holds a block's detail at one of these sizes, in texels a side.
inline constexpr std::array patch_sides{4, 8, 12, 16};

/// The squared error that each of `blocks` would be left with, if its detail became a patch of this
/// side: fitted by least squares, compressed, and enlarged bilinearly.
std::vector<float> patch_errors(const ColourPlane& detail, const std::vector<Rect>& blocks,
                                int side);

}  // namespace overfly::codebook
