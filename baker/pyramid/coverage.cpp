#include "baker/pyramid/coverage.hpp"

#include "common/dataset/manifest.hpp"

namespace overfly::baker {

using dataset::TileKey;

Coverage::Coverage(const std::vector<Rect>& footprints) {
    for (const Rect& footprint : footprints) rects_.push_back(dataset::tiles_of(footprint, 0));
}

Coverage Coverage::under(const TileKey& key) const {
    const Rect below = tiles_under(key);
    Coverage part;
    for (const Rect& rect : rects_) {
        const Rect shared = overlap(rect, below);
        if (shared == below) part.rects_.clear();
        if (!shared.empty()) part.rects_.push_back(shared);
        if (shared == below) break;
    }
    return part;
}

std::int64_t Coverage::count_under(const TileKey& key) const {
    const Coverage part = under(key);
    if (part.empty()) return 0;
    if (part.rects_.size() == 1) {
        return std::int64_t{part.rects_[0].width()} * part.rects_[0].height();
    }
    std::int64_t count = 0;
    for (int index = 0; index < dataset::children_per_side * dataset::children_per_side; ++index) {
        count += part.count_under(key.child(index));
    }
    return count;
}

std::int64_t Coverage::count_under(const std::vector<TileKey>& keys) const {
    std::int64_t count = 0;
    for (const TileKey& key : keys) count += count_under(key);
    return count;
}

std::vector<TileKey> Coverage::spread(const std::vector<TileKey>& keys, std::int64_t count) const {
    const std::int64_t total = count_under(keys);
    std::vector<TileKey> chosen(std::min(count, total));
    for (std::int64_t i = 0; i < std::ssize(chosen); ++i)
        chosen[i] = tile_at(keys, (2 * i + 1) * total / (2 * std::ssize(chosen)));
    return chosen;
}

TileKey Coverage::tile_at(const std::vector<TileKey>& keys, std::int64_t rank) const {
    for (const TileKey& key : keys) {
        const std::int64_t count = count_under(key);
        if (rank >= count) {
            rank -= count;
            continue;
        }
        if (key.tier == 0) return key;
        std::vector<TileKey> children(std::size_t{1} << (2 * dataset::levels_per_tier));
        for (int i = 0; i < std::ssize(children); ++i) children[i] = key.child(i);
        return under(key).tile_at(children, rank);
    }
    return keys.back();
}

Rect tiles_under(const TileKey& key) {
    return Rect{0, 0, 1, 1}.moved(key.x, key.y).scaled(1 << (dataset::levels_per_tier * key.tier));
}

std::vector<TileKey> top_tiles(dataset::Kind kind, const Rect& extent) {
    const int top = dataset::tiers_for(extent) - 1;
    const Rect tiles = dataset::tiles_of(extent, top);
    std::vector<TileKey> keys;
    for (int y = tiles.y0; y < tiles.y1; ++y) {
        for (int x = tiles.x0; x < tiles.x1; ++x) keys.push_back({kind, top, x, y});
    }
    return keys;
}

}  // namespace overfly::baker
