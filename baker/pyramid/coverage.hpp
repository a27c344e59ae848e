#pragma once

#include <cstdint>
#include <vector>

#include "common/base/rect.hpp"
#include "common/dataset/tile_key.hpp"

namespace overfly::baker {

/// The tiles of tier 0 that may hold data: those that some sheet touches. It stays small, and quick
/// to ask, however many tiles there are.
class Coverage {
public:
    Coverage() = default;
    /// From rectangles of samples.
    explicit Coverage(const std::vector<Rect>& footprints);

    bool empty() const { return rects_.empty(); }
    /// The part below this tile.
    Coverage under(const dataset::TileKey& key) const;
    /// The number of tiles of tier 0 below this tile.
    std::int64_t count_under(const dataset::TileKey& key) const;
    std::int64_t count_under(const std::vector<dataset::TileKey>& keys) const;
    /// At most `count` tiles of tier 0 below these, at even steps of a depth-first walk.
    std::vector<dataset::TileKey> spread(const std::vector<dataset::TileKey>& keys,
                                         std::int64_t count) const;

private:
    dataset::TileKey tile_at(const std::vector<dataset::TileKey>& keys, std::int64_t rank) const;

    std::vector<Rect> rects_;  ///< In tiles.
};

/// The tiles of tier 0 below a tile, or the tile itself.
Rect tiles_under(const dataset::TileKey& key);

/// The tiles of the top tier of a pyramid with this extent.
std::vector<dataset::TileKey> top_tiles(dataset::Kind kind, const Rect& extent);

}  // namespace overfly::baker
