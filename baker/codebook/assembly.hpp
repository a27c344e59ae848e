#pragma once

#include "baker/codebook/draft.hpp"

namespace overfly::codebook {

struct Assembly {
    Level level;
    std::vector<Rect> charts;  ///< Where they lie in the atlas.
};

/// Packs a draft within its budget, then fits base, codebook and transforms to each other in turn.
Assembly assemble(const Draft& draft);

}  // namespace overfly::codebook
