#pragma once

#include <array>
#include <span>

#include "common/codebook/level.hpp"

namespace overfly::codebook {

/// A stored tile's parts come in the order in which they are wanted: the table, the pictures of
/// levels 1 and 0, then their error maps.
constexpr int table_part = 0;
constexpr int part_count = 1 + 2 * level_count;
constexpr int picture_part(int level) {
    return level_count - level;
}
constexpr int error_map_part(int level) {
    return 2 * level_count - level;
}

/// No table is longer, so it can be asked for with nothing known of the tile.
constexpr std::size_t max_table_bytes = 128;

struct PartInfo {
    std::uint32_t wire_bytes = 0;
    std::uint32_t gpu_bytes = 0;
    /// What is left once it is drawn: the mean square over the level's area and over red, green
    /// and blue, in grey levels, against the level's own picture. Stored in steps of 1/16.
    float error = 0;

    bool operator==(const PartInfo&) const = default;
};

struct LevelInfo {
    /// The mean square by which the next coarser level's own picture, enlarged, misses this one's.
    float detail_energy = 0;
    PartInfo picture;
    PartInfo error_map;
    std::vector<int> pages;  ///< The public pages that the picture needs, in rising order.

    bool operator==(const LevelInfo&) const = default;
};

/// Part 0: what the viewer needs to choose among the others.
using TileTable = std::array<LevelInfo, level_count>;

Bytes write_table(const TileTable& table);

/// Safe on untrusted input; throws Error.
TileTable read_table(ByteSpan bytes);

struct GpuBytes {
    std::uint64_t codebook = 0;  ///< Bases, private codebooks, transform maps with their addresses.
    std::uint64_t error_map = 0;  ///< With headers and addresses.
};

/// For both levels. A dataset's total also has page_bytes for each public page.
GpuBytes gpu_bytes(const TileTable& table);

}  // namespace overfly::codebook
