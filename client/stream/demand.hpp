#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <vector>

#include "common/codebook/level.hpp"
#include "common/dataset/tile_header.hpp"
#include "common/multiplexing/fits.hpp"

namespace overfly::stream {

/// Weights reach from a tile's own finest level to its parent's band 0.
constexpr int weighed_levels = 5;

/// What a view wants of one tile.
struct Need {
    dataset::TileKey key;
    dataset::TileSummary summary;
    int parent = -1;  ///< An index into the demand, where parents come first.

    /// For each level, from the tile's finest: the squared error that the picture gets, summed over
    /// its pixels, from a unit of error there, anywhere in the tile's area.
    std::array<float, weighed_levels> weights{};
    /// The same for the ground that the tile draws itself, which no child in the demand covers.
    std::array<float, weighed_levels> exposed_weights{};

    /// A band is wanted until its error is down to this. Infinity: the band is not drawn.
    std::array<float, dataset::band_count> tolerance{};
    /// Whether the view is incomplete until the tile is within its tolerances. If not, it
    /// matters only because its children's pictures are made from it.
    bool exposed = true;
    /// How many of its four neighbours are in view and drawn from a tier above.
    int sides_on_coarser_ground = 0;
    /// It was weighed before its header came, as if no child could take its place.
    bool children_unknown = false;
    /// Not in view, but likely to be soon.
    bool prefetch = false;

    /// The finest level of its codebook tile that is drawn; past the last for none.
    int codebook_level = codebook::level_count;
    bool corrected = false;  ///< With the error maps.

    bool draws(int band) const { return std::isfinite(tolerance[band]); }
    bool draws_codebook() const { return codebook_level < codebook::level_count; }
};

/// A neighbour that misses this many times less detail than a tile would is not like it: a lake
/// beside a wood, or a sliver at the edge of the data. The tile's masks then have less to hide.
constexpr float likeness = 4;

struct Demand {
    std::vector<Need> needs;
    /// The share of a tile's detail that its mask removes along one side; 0 with no smoothing.
    float mask_loss = 0;
    /// The view is finished without what takes less than this off its squared error for a byte.
    float least_gain_per_byte = 0;
    /// The path of the paper's schedule, if the dataset is calibrated.
    std::optional<multiplexing::ShareCurve> heights_share;
};

/// Band 2 is a tile's level 0, and band 0 starts at its level 2.
constexpr int level_of_band(int band) {
    return dataset::band_count - 1 - band;
}

constexpr int band_of_level(int level) {
    return std::max(dataset::band_count - 1 - level, 0);
}

}  // namespace overfly::stream
