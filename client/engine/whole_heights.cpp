#include "client/engine/whole_heights.hpp"

#include <algorithm>

#include "client/terrain/site.hpp"

namespace overfly::engine {
namespace {

constexpr double filter_margin_samples = 24;

void add_tiles(const dataset::TileKey& key, const std::vector<geo::LatticeRect>& rects,
               int finest_tier, const dataset::Pyramid& heights, const stream::TileSet& tiles,
               std::vector<dataset::TileKey>& found) {
    const geo::LatticeRect reach =
        terrain::tile_area(heights, key)
            .grown(filter_margin_samples * terrain::sample_spacing(heights, key.tier));
    std::vector<geo::LatticeRect> near;
    std::ranges::copy_if(rects, std::back_inserter(near), [&](const geo::LatticeRect& rect) {
        return rect.u1 >= reach.u0 && rect.u0 <= reach.u1 && rect.v1 >= reach.v0 &&
               rect.v0 <= reach.v1;
    });
    if (near.empty()) return;
    found.push_back(key);
    const stream::Tile* tile = stream::find(tiles, key);
    for (int i = 0; tile && key.tier > finest_tier && i < std::ssize(tile->header->children); ++i) {
        if (tile->header->children[i])
            add_tiles(key.child(i), near, finest_tier, heights, tiles, found);
    }
}

}  // namespace

std::vector<dataset::TileKey> tiles_within(const HeightArea& area, const dataset::Pyramid& heights,
                                           const stream::TileSet& tiles) {
    std::vector<dataset::TileKey> found;
    for (const dataset::Root& root : heights.roots)
        add_tiles(root.key, area.rects, area.finest_tier, heights, tiles, found);
    return found;
}

bool is_whole(const stream::Tile* tile) {
    return tile && std::ranges::all_of(tile->chunks, [](const auto& band) {
               return std::ranges::count(band, nullptr) == 0;
           });
}

}  // namespace overfly::engine
