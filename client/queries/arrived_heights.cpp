#include "client/queries/arrived_heights.hpp"

namespace overfly::queries {

ArrivedHeights::ArrivedHeights(const engine::LayerState& layer, const engine::HeightArea& area)
    : field_(*this, *terrain::raised(layer.manifest, layer.choice.offset_m)) {
    for (const dataset::TileKey& key : tiles_within(area, *layer.manifest->heights, *layer.tiles))
        tiles_.emplace(key, layer.tiles->at(key));
}

std::optional<dataset::TileRecord> ArrivedHeights::tile(const dataset::TileKey& key) const {
    const stream::Tile* arrived = stream::find(tiles_, key);
    if (!arrived) return std::nullopt;
    std::vector<Bytes> parts{write_header(*arrived->header, key)};
    for (const auto& band : arrived->chunks) {
        for (const std::shared_ptr<const Bytes>& chunk : band) parts.push_back(*chunk);
    }
    return dataset::TileRecord::of(parts);
}

}  // namespace overfly::queries
