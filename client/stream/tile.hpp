#pragma once

#include <array>
#include <memory>
#include <unordered_map>
#include <vector>

#include "client/stream/codebook_tile.hpp"
#include "common/base/error.hpp"
#include "common/dataset/manifest.hpp"

namespace overfly::stream {

/// How many quality layers of each band.
using Layers = std::array<int, dataset::band_count>;

/// How many times its mean error a tile has on the ground of one child. Error gathers where the
/// ground is busy, which the children's summaries tell.
float error_factor_at(const dataset::TileHeader& header, int child);

/// The error that a band is left with after its first `layers`, in the header's units.
float band_error(const dataset::TileHeader& header, Wavelet wavelet, int band, int layers);

/// What has arrived of a tile. Copies share their bytes.
struct Tile {
    /// A stored header's errors are means over the whole tile, of which padding takes next to none.
    /// This one's are means over the samples that hold data.
    std::shared_ptr<const dataset::TileHeader> header;
    float data_share = 1;  ///< What they were divided by.
    Wavelet wavelet = Wavelet::cdf_97;
    /// By band, then layer; null until it arrives.
    std::array<std::vector<std::shared_ptr<const Bytes>>, dataset::band_count> chunks;
    /// Imagery only; null until its table arrives.
    std::shared_ptr<const CodebookTile> codebook;

    /// With no chunks yet.
    static Tile of(dataset::TileHeader header, Wavelet wavelet);

    /// The layers that can be decoded: those with none missing below.
    int layers(int band) const;
    /// The same, and those right above that would add nothing.
    int layers_in_effect(int band) const;
    /// Whether the dataset has anything to add to that many layers.
    bool has_more_after(int band, int layers) const;
    float error(int band) const { return band_error(*header, wavelet, band, layers(band)); }
    bool has_codebook_picture() const { return codebook && codebook->levels.back().drawable(); }
    std::size_t size_bytes() const;
    /// As it was with no more than these layers.
    Tile truncated(const Layers& most) const;
};

/// Whether a tile with this many layers of band 0 is better off with them than with its parent's
/// picture, whose error is `inherited_error`.
bool prefers_own_low(const Tile& tile, int layers, float inherited_error);

/// The error that a tile's picture hands to its children, beyond that of its bands: it was rounded
/// to whole grey levels or steps when it was baked.
constexpr float rounding_error = 1.F / 12;

/// Parts that came whole and still make no sense. They must not stay in the cache.
struct DamagedTile : Error {
    DamagedTile(const dataset::TileKey& tile, const Error& cause)
        : Error("{} is damaged: {}", to_string(tile), cause.what()), key(tile) {}

    dataset::TileKey key;
};

/// Tiles whose header has arrived.
using TileSet =
    std::unordered_map<dataset::TileKey, std::shared_ptr<const Tile>, dataset::TileKeyHash>;

inline const Tile* find(const TileSet& tiles, const dataset::TileKey& key) {
    const auto entry = tiles.find(key);
    return entry == tiles.end() ? nullptr : entry->second.get();
}

/// What a whole tile's level takes on the GPU in this dataset: at the rates of the roots, or at the
/// default ones before their tables. No eviction changes it, so a budget can rest on it.
std::size_t typical_codebook_bytes(const dataset::Pyramid& imagery, const TileSet& tiles, int level,
                                   bool corrected);

}  // namespace overfly::stream
