#pragma once

#include <optional>
#include <unordered_set>
#include <vector>

#include "client/stream/scheduler.hpp"

namespace overfly::stream {

/// Rates the parts of codebook tiles. Each tile has one candidate at a time: its table, then
/// for each level, from the coarsest in the pyramid, its public pages and its picture. Error maps
/// wait until the view has asked for all of those.
class CodebookRater {
public:
    CodebookRater(const Demand& demand, const dataset::Manifest& manifest, const TileSet& tiles,
                  const AskedSet& asked);

    /// About what a tile's first picture will gain for each byte, before its table says.
    float expected_gain(int need) const;
    /// The table may follow the imagery's header in the same request.
    void expect_header(int need) { states_[need].has_header = true; }

    std::optional<RatedRange> best(int need) const;
    void take(int need, const RatedRange& rated_range);
    std::uint64_t outstanding_bytes(int need) const;
    std::uint64_t asked_bytes(int need) const;

private:
    struct State {
        bool has_header = false;
        const CodebookTile* tile = nullptr;
        unsigned parts = 0;        ///< A bit for each that has arrived or been asked for.
        bool unavailable = false;  ///< Its own or an ancestor's header or table will never come.

        bool has(int part) const { return (parts >> part & 1) != 0; }
    };

    /// Whether all the pictures that the view draws of this tile and its ancestors are asked for.
    bool has_pictures(int need) const;
    std::optional<RatedRange> next_picture(int need, int level) const;
    std::optional<RatedRange> next_error_map(int need) const;

    const Demand& demand_;
    std::vector<State> states_;
    std::unordered_set<int> asked_pages_;
    std::array<std::uint64_t, 2>
        typical_bytes_{};  ///< Of a level 1, without and with its error map.
    bool pictures_pending_ = false;
};

}  // namespace overfly::stream
