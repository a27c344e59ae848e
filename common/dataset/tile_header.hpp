#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <vector>

#include "common/base/bytes.hpp"
#include "common/base/raster.hpp"
#include "common/base/rect.hpp"
#include "common/dataset/tile_key.hpp"

namespace overfly::dataset {

/// A tile's resolutions travel in three bands. Band 0 is the 128² low-pass picture, which the
/// parent holds too. Bands 1 and 2 are the details that double it to 256² and to 512².
constexpr int band_count = 3;
constexpr int max_layers = 24;
constexpr std::size_t max_header_bytes = 40'000;

/// Part 0 of a stored tile is its header. The chunks follow, band by band.
constexpr int chunk_part(int band, int layer, int layer_count) {
    return 1 + band * layer_count + layer;
}

// Errors and energies are mean squares over the whole tile at full resolution: in grey levels,
// averaged over red, green and blue, or in height steps. They are stored to within 10 %.

/// One quality layer of one band.
struct ChunkInfo {
    std::uint32_t bytes = 0;
    float error_removed = 0;

    bool operator==(const ChunkInfo&) const = default;
};

/// Heights in steps, both ends included.
struct HeightRange {
    std::int32_t low = 0;
    std::int32_t high = 0;

    bool operator==(const HeightRange&) const = default;
};

/// What the viewer knows of a tile before it asks for it. It travels with the parent.
struct TileSummary {
    std::uint32_t header_bytes = 0;      ///< Rounded up when stored.
    std::array<float, 2> detail_energy;  ///< What bands 1 and 2 would remove in all.
    HeightRange range;                   ///< Of it and all below it; widened when stored.

    bool operator==(const TileSummary&) const = default;
};

/// Which of a tile's samples hold data: those in `bounds` whose flag, if there are flags, is set.
struct Validity {
    Rect bounds{0, 0, tile_size, tile_size};
    Raster<std::uint8_t> flags;  ///< Empty, or 512² of 0 and 255.

    /// The shortest form of 512² flags, of which any but 0 means valid.
    static Validity of(const Raster<std::uint8_t>& flags);
    bool valid(int x, int y) const {
        return bounds.contains(x, y) && (flags.empty() || flags.at(x, y) != 0);
    }

    bool operator==(const Validity&) const = default;
};

struct TileHeader {
    std::array<std::vector<ChunkInfo>, band_count> chunks;  ///< By band, then layer.
    HeightRange range;  ///< Heights only: of this tile and all below it.
    std::array<std::optional<TileSummary>, children_per_side * children_per_side> children;
    Validity validity;

    bool operator==(const TileHeader&) const = default;
};

Bytes write_header(const TileHeader& header, const TileKey& key);

/// Safe on untrusted input; throws Error.
TileHeader read_header(ByteSpan bytes, const TileKey& key, int layer_count);

/// What the parent should say of the tile with this header, of that size when written.
TileSummary summarise(const TileHeader& header, std::size_t header_bytes);

/// A summary's height range is stored as a share of `within`, and only for heights.
void write_summary(ByteWriter& out, const TileSummary& summary, Kind kind, HeightRange within);
TileSummary read_summary(ByteReader& in, Kind kind, HeightRange within);

}  // namespace overfly::dataset
