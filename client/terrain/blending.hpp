#pragma once

#include <vector>

#include "client/terrain/masks.hpp"
#include "client/terrain/selection.hpp"

namespace overfly::terrain {

/// Which of a tile's data is drawn.
struct Usage {
    const stream::Tile* tile = nullptr;
    stream::Layers layers{};  ///< None for band 0 while the parent's picture is better.
    float inherited_error = INFINITY;

    bool owns_low() const { return layers[0] > 0; }
    float error(int band) const;
};

/// One for each selected tile.
std::vector<Usage> usage_of(const Selection& selection, const stream::TileSet& tiles);

/// The mask that the settings give one level of a selected tile, whose neighbours let it keep this
/// much at their borders.
Mask mask_among(const std::array<float, 9>& border_weights, const Selection& selection, int index,
                int level, const Settings& settings);

/// A tile's mask for each level, from its 3×3 neighbourhood; the last is for the low-pass band.
using TileMasks = std::array<Mask, coarsest_level + 1>;
TileMasks masks_of(const Selection& selection, const std::vector<Usage>& usage, int index,
                   const Settings& settings);

}  // namespace overfly::terrain
