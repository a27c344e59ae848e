#pragma once

#include <memory>

#include "client/terrain/coefficients.hpp"
#include "client/terrain/masks.hpp"

namespace overfly::terrain {

/// What a tile that has its own band 0 makes its 128² low-pass picture from.
struct LowBandRecipe {
    std::shared_ptr<const Coefficients> own;
    /// For levels 2, 3 and 4, and the last low-pass band. What they take from the tile's own
    /// subbands is made up from its parent's.
    std::array<Mask, coarsest_level - low_level + 1> masks;
    /// The tiles to the right and below, if they have their own band 0 and are to be joined.
    std::shared_ptr<const Coefficients> right;
    std::shared_ptr<const Coefficients> below;
    float slack = 0;

    bool uses_parent() const;

    bool operator==(const LowBandRecipe&) const = default;
};

/// `from_parent` is the parent's picture of the tile, with its edge bent as the tile's own
/// transform would leave it. It is empty for a root, and where the recipe has no use for it.
Planes compose_low_band(Wavelet wavelet, const LowBandRecipe& recipe, const Planes& from_parent);

}  // namespace overfly::terrain
