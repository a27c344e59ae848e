#pragma once

#include <cstdint>
#include <optional>
#include <unordered_map>
#include <vector>

#include "client/link/events.hpp"
#include "client/stream/demand.hpp"
#include "client/stream/tile.hpp"

namespace overfly::stream {

/// How bytes are shared between heights and imagery. All but the first are from Yang, Lee and Kuo,
/// "Progressive transmission of textured graphic model over IP networks": its three baselines, and
/// its own, which keeps a constant ratio until it has a calibration to follow.
enum class Schedule { optimal, constant_ratio, mesh_first, texture_first, paper };

/// Parts that have been asked for and have not arrived, or never will.
struct Asked {
    bool header = false;
    bool never_opens = false;  ///< Its part 0 is unavailable.
    Layers layers{};           ///< Asked for up to here.
    std::array<bool, dataset::band_count> unavailable{};
    unsigned codebook_parts = 0;  ///< For a codebook tile or a public page: a bit for each part.
};
using AskedSet = std::unordered_map<dataset::TileKey, Asked, dataset::TileKeyHash>;

/// Consecutive parts of one tile and what they gain together.
struct RatedRange {
    link::PartRange range;
    std::uint64_t bytes = 0;  ///< At most; exact for chunks.
    float gain_per_byte = 0;
    bool prefetch = false;
};

struct ByteLimits {
    std::uint64_t wanted_bytes = 0;           ///< Stop choosing once this much is chosen.
    std::uint64_t budget_bytes = UINT64_MAX;  ///< The reply, framing included, must fit in this.
};

/// Bytes of imagery, in either form, and of heights.
using Spent = std::array<std::uint64_t, 2>;

/// Which of those two a tile counts toward.
constexpr int kind_index(dataset::Kind kind) {
    return kind == dataset::Kind::heights ? 1 : 0;
}

struct Choice {
    std::vector<RatedRange> rated_ranges;  ///< The best first; they fit in one request.
    /// Whether the view, leaving prefetching aside, needs anything not yet asked for.
    bool view_wants_more = false;
    /// What the view is known to need still.
    Spent outstanding_bytes{};
};

/// Chooses the parts that lower the picture's error most for their bytes. A pure function.
Choice choose(const Demand& demand, const dataset::Manifest& manifest, const TileSet& tiles,
              const AskedSet& asked, const ByteLimits& limits,
              Schedule schedule = Schedule::optimal, Spent spent = {});

}  // namespace overfly::stream
