#pragma once

#include <optional>
#include <vector>

#include "client/stream/codebook_rater.hpp"

namespace overfly::stream {

/// Rates the parts that could be asked for next by their gain for each byte. Whatever has been
/// asked for counts as if it had arrived.
class RangeRater {
public:
    /// Stands in for a band while a tile's header is missing.
    static constexpr int header_band = -1;
    /// Stands in for a band for all parts of the codebook tile.
    static constexpr int codebook_band = dataset::band_count;

    RangeRater(const Demand& demand, const dataset::Manifest& manifest, const TileSet& tiles,
               const AskedSet& asked);

    /// The run of next layers with the most gain for each byte, if the view wants any that fits.
    std::optional<RatedRange> best(int need, int band, std::uint64_t max_bytes = UINT64_MAX) const;
    /// Records that a range was chosen, so that best() gives what follows it.
    void take(int need, int band, const RatedRange& rated_range);
    /// The needs whose codebook tiles may have waited for a range of this band.
    std::vector<int> codebooks_opened(int need, int band) const;

    /// The bytes between what was asked for and a complete view; estimated for missing headers.
    std::uint64_t outstanding_bytes(int need) const;
    /// The bytes of the chunks in view that have arrived or been asked for.
    Spent asked_bytes() const;

private:
    struct State {
        const Tile* tile = nullptr;
        Asked asked;
        bool owns_low = false;
        float parent_factor = 1;           ///< error_factor_at() for this tile.
        float inherited_error = INFINITY;  ///< Of the parent's picture.
        float inherited_cost = 0;          ///< What that does to the view, over this tile.
        /// Its exposed weights, and those of the children that still show its picture.
        std::array<float, weighed_levels> weights{};
        /// The needs in view on its four sides, or -1.
        std::array<int, 4> neighbours{-1, -1, -1, -1};
    };

    float error(int need, int band) const;
    void inherit(int need);
    /// Whether a header is on its way that may make the ancestors' chunks needless on its ground.
    /// They wait for it, or a fast link would fetch them all meanwhile.
    bool awaits_header(int need) const;
    /// Of a tile that has its own band 0: the share that its mask fades into the parent's picture.
    float masked_share(int need) const;
    void pass_weight_to_parent(int need);
    /// For a tile that no longer shows their picture.
    void take_weight_from_ancestors(int need);
    int wanted_layers(int need, int band) const;
    /// The layers that a neighbour's mask goes by.
    int shown_layers(int need, int band) const;
    /// The share of a tile's next layer that its own masks leave.
    float mask_retention(int need, int band) const;
    /// What the neighbours' masks would stop removing if the tile had this many layers.
    float unmasked_gain(int need, int band, int layers) const;
    bool is_worth(float gain_per_byte) const {
        return gain_per_byte >= demand_.least_gain_per_byte;
    }
    void find_neighbours();
    std::optional<RatedRange> rate_header(int need) const;

    const Demand& demand_;
    const dataset::Manifest& manifest_;
    std::vector<State> states_;
    CodebookRater codebooks_;
};

}  // namespace overfly::stream
