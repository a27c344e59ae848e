#include "server/core/tile_cache.hpp"

namespace overfly::server {
namespace {

std::uint64_t cost_bytes(const dataset::TileRecord& tile) {
    constexpr std::size_t bookkeeping_bytes = 256;
    return tile.data.size() + tile.part_ends.size() * sizeof(std::uint32_t) + bookkeeping_bytes;
}

}  // namespace

SharedTile TileCache::find(std::uint64_t generation, const dataset::TileKey& key) {
    const std::lock_guard lock(mutex_);
    const auto found = index_.find({generation, key});
    if (found == index_.end()) return nullptr;
    newest_first_.splice(newest_first_.begin(), newest_first_, found->second);
    return found->second->second;
}

void TileCache::insert(std::uint64_t generation, const dataset::TileKey& key,
                       const SharedTile& tile) {
    const std::lock_guard lock(mutex_);
    const auto [place, is_new] = index_.try_emplace({generation, key});
    if (!is_new) return;
    place->second = newest_first_.emplace(newest_first_.begin(), place->first, tile);
    bytes_ += cost_bytes(*tile);
    while (bytes_ > limit_bytes_) {
        bytes_ -= cost_bytes(*newest_first_.back().second);
        index_.erase(newest_first_.back().first);
        newest_first_.pop_back();
    }
}

std::uint64_t TileCache::bytes() const {
    const std::lock_guard lock(mutex_);
    return bytes_;
}

}  // namespace overfly::server
