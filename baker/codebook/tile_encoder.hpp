#pragma once

#include "baker/codebook/options.hpp"
#include "baker/codebook/plan.hpp"
#include "common/codebook/tile_table.hpp"

namespace overfly::codebook {

struct TileInput {
    Image image;  ///< 512², with invalid samples smoothly padded. Alpha is ignored.
    int tier = 0;
    /// Around the valid samples; not empty. Only these are stored, and the size follows their
    /// count.
    Rect bounds{0, 0, tile_side, tile_side};
    /// Empty, or 512² weights of squared error. Only their ratios within the tile count. Anything
    /// that is not a positive number marks a sample that hardly matters, such as an invalid one.
    Plane importance;
    /// Multiplies both sizes of this tile, to favour it over others; 0.25 to 4.
    double size_factor = 1;
};

struct EncodedTile {
    /// What to store and serve, numbered as in tile_table.hpp.
    std::array<Bytes, part_count> parts;
    TileTable table;  ///< As in part 0.
    /// How many blocks of each level come from each Source.
    std::array<std::array<int, source_count>, level_count> sources{};
};

/// A pure function: the same arguments give the same bytes, and any number of threads may call it
/// at once. A level under about 48 samples a side may pass its size by a few bytes, as DXT1 has no
/// texture below 4×4. Throws Error for options out of range.
EncodedTile encode_tile(const TileInput& tile, const Plan& plan, const Options& options);

/// The pages that a tile would give to its category's public codebooks, the most reused first.
std::vector<Page> propose_pages(const TileInput& tile, const Plan& plan, const Options& options);

/// The picture of the next level: the wavelet's low-pass band. Both sides must be even.
ColourPlane halved(const ColourPlane& picture, Wavelet wavelet);

}  // namespace overfly::codebook
