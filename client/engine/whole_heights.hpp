#pragma once

#include <memory>

#include "client/engine/layer_choice.hpp"
#include "client/stream/tile.hpp"
#include "common/geo/lattice.hpp"

namespace overfly::engine {

/// Ground whose heights are wanted exactly as they are stored, whatever the view.
struct HeightArea {
    LayerId layer = 0;
    std::vector<geo::LatticeRect> rects;  ///< On that layer's lattice.
    int finest_tier = 0;
};

struct HeightProgress {
    std::shared_ptr<const HeightArea> area;
    int tiles_done = 0;
    int tiles_found = 0;  ///< It grows as headers arrive.

    bool operator==(const HeightProgress&) const = default;
};

/// The tiles of every tier that reach into the area or the margin that filters read around it, as
/// far as the headers that have arrived tell. Parents come first.
std::vector<dataset::TileKey> tiles_within(const HeightArea& area, const dataset::Pyramid& heights,
                                           const stream::TileSet& tiles);

/// Whether it is there with every chunk.
bool is_whole(const stream::Tile* tile);

}  // namespace overfly::engine
