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
