#include "client/stream/tile_store.hpp"

#include <algorithm>

#include "common/base/error.hpp"

namespace overfly::stream {

void TileStore::add(const dataset::TileKey& key, int part, Bytes bytes) {
    const dataset::Pyramid& pyramid = *manifest_->pyramid(key.kind);
    const Tile* before = find(tiles_, key);
    if ((part == 0) == (before != nullptr)) return;

    Tile tile = before ? *before : Tile{.wavelet = pyramid.wavelet};
    if (part == 0) {
        tile.header = std::make_shared<dataset::TileHeader>(
            dataset::read_header(bytes, key, pyramid.layer_count));
        for (auto& band : tile.chunks) band.resize(pyramid.layer_count);
        last_round_[key] = round_;
    } else {
        const int band = (part - 1) / pyramid.layer_count;
        const int layer = (part - 1) % pyramid.layer_count;
        const std::uint32_t expected = tile.header->chunks.at(band)[layer].bytes;
        if (bytes.size() != expected) {
            throw Error("{} is damaged: part {} has {} bytes, and its header says {}",
                        to_string(key), part, bytes.size(), expected);
        }
        tile.chunks[band][layer] = std::make_shared<Bytes>(std::move(bytes));
    }
    size_bytes_ += tile.size_bytes() - (before ? before->size_bytes() : 0);
    tiles_[key] = std::make_shared<Tile>(std::move(tile));
}

void TileStore::touch(const dataset::TileKey& key) {
    if (const auto entry = last_round_.find(key); entry != last_round_.end())
        entry->second = round_;
}

bool TileStore::evict_to(std::size_t budget_bytes) {
    if (size_bytes_ <= budget_bytes) return false;
    // Keys order by tier, so children go before the parents that were needed with them.
    std::vector<std::pair<std::uint64_t, dataset::TileKey>> idle;
    for (const auto& [key, round] : last_round_) {
        const bool root = key.tier + 1 == manifest_->pyramid(key.kind)->tier_count;
        if (round < round_ && !root) idle.emplace_back(round, key);
    }
    std::ranges::sort(idle);
    for (const auto& [round, key] : idle) {
        if (size_bytes_ <= budget_bytes) break;
        size_bytes_ -= tiles_[key]->size_bytes();
        tiles_.erase(key);
        last_round_.erase(key);
    }
    return !idle.empty();
}

}  // namespace overfly::stream
