#pragma once

#include <cstdint>
#include <memory>
#include <unordered_map>

#include "client/stream/tile.hpp"

namespace overfly::stream {

/// The compressed bytes that have arrived, within a budget.
class TileStore {
public:
    explicit TileStore(std::shared_ptr<const dataset::Manifest> manifest)
        : manifest_(std::move(manifest)) {}

    /// Throws DamagedTile. A part whose tile has been evicted is ignored. Codebook parts join the
    /// imagery tile of their place, and public pages are kept for good.
    void add(const dataset::TileKey& key, int part, Bytes bytes);

    /// Starts a round of touch(). Tiles touched in the present round are not evicted.
    void begin_round() { ++round_; }
    void touch(const dataset::TileKey& key);
    /// Drops the tiles that were needed longest ago, but never a root. True if any went.
    bool evict_to(std::size_t budget_bytes);

    const TileSet& tiles() const { return tiles_; }
    std::size_t size_bytes() const { return size_bytes_; }

private:
    void add_pyramid_part(const dataset::TileKey& key, int part, Bytes bytes);
    void add_codebook_part(const dataset::TileKey& key, int part, ByteSpan bytes);
    void add_public_page(int number, ByteSpan bytes);
    void put_codebook(const dataset::TileKey& key, CodebookTile parts);
    void put(const dataset::TileKey& key, Tile tile);

    std::shared_ptr<const dataset::Manifest> manifest_;
    PublicPages public_pages_;
    TileSet tiles_;
    std::unordered_map<dataset::TileKey, std::uint64_t, dataset::TileKeyHash> last_round_;
    std::uint64_t round_ = 0;
    std::size_t size_bytes_ = 0;
};

}  // namespace overfly::stream
