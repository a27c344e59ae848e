#pragma once

#include <span>
#include <vector>

#include "common/codebook/level.hpp"

namespace overfly::codebook {

struct Packing {
    Size size;
    std::vector<Rect> places;  ///< One for each square, in the order given.
};

/// Packs squares around a base at the top left, into as small an atlas as it can find. All sides
/// are multiples of 4, so that no DXT1 block is shared.
Packing pack_atlas(Size base, std::span<const int> sides);

}  // namespace overfly::codebook
