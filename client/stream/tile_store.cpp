#include "client/stream/tile_store.hpp"

#include <algorithm>

#include "common/codebook/wire.hpp"

namespace overfly::stream {

using dataset::Kind;

void TileStore::add(const dataset::TileKey& key, int part, Bytes bytes) try {
    if (key.kind == Kind::public_page) return add_public_page(key.x, bytes);
    if (key.kind == Kind::codebook) return add_codebook_part(key.as(Kind::imagery), part, bytes);
    add_pyramid_part(key, part, std::move(bytes));
} catch (const Error& error) {
    throw DamagedTile(key, error);
}

void TileStore::add_pyramid_part(const dataset::TileKey& key, int part, Bytes bytes) {
    const dataset::Pyramid& pyramid = *manifest_->pyramid(key.kind);
    const Tile* before = find(tiles_, key);
    if ((part == 0) == (before != nullptr)) return;

    Tile tile =
        before ? *before
               : Tile::of(dataset::read_header(bytes, key, pyramid.layer_count), pyramid.wavelet);
    if (part == 0) {
        last_round_[key] = round_;
    } else {
        const int band = (part - 1) / pyramid.layer_count;
        const int layer = (part - 1) % pyramid.layer_count;
        const std::uint32_t expected = tile.header->chunks.at(band)[layer].bytes;
        if (bytes.size() != expected)
            throw Error("part {} has {} bytes, and its header says {}", part, bytes.size(),
                        expected);
        tile.chunks[band][layer] = std::make_shared<Bytes>(std::move(bytes));
    }
    put(key, std::move(tile));
}

void TileStore::add_codebook_part(const dataset::TileKey& key, int part, ByteSpan bytes) {
    const Tile* before = find(tiles_, key);
    if (!before || (part == codebook::table_part) == (before->codebook != nullptr)) return;
    CodebookTile parts = before->codebook ? *before->codebook
                                          : CodebookTile(bytes, manifest_->codebooks->public_pages);
    parts.add(part, bytes);
    parts.add(public_pages_);
    put_codebook(key, std::move(parts));
}

void TileStore::add_public_page(int number, ByteSpan bytes) {
    public_pages_.try_emplace(number, std::make_shared<Bytes>(codebook::read_page(bytes)));
    for (const auto& [key, tile] : tiles_) {
        if (!tile->codebook) continue;
        CodebookTile parts = *tile->codebook;
        if (parts.add(public_pages_)) put_codebook(key, std::move(parts));
    }
}

void TileStore::put_codebook(const dataset::TileKey& key, CodebookTile parts) {
    Tile tile = *tiles_.at(key);
    tile.codebook = std::make_shared<CodebookTile>(std::move(parts));
    put(key, std::move(tile));
}

void TileStore::put(const dataset::TileKey& key, Tile tile) {
    std::shared_ptr<const Tile>& held = tiles_[key];
    size_bytes_ += tile.size_bytes() - (held ? held->size_bytes() : 0);
    held = std::make_shared<Tile>(std::move(tile));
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
