#pragma once

#include "client/engine/state.hpp"
#include "common/analysis/height_field.hpp"

namespace overfly::queries {

/// The stored tiles of one area of a layer, once all have arrived. It has no others, so that no
/// answer depends on what else has been looked at.
class ArrivedHeights : public region::TileSource {
public:
    ArrivedHeights(const engine::LayerState& layer, const engine::HeightArea& area);

    /// With the layer's offset.
    const analysis::HeightField& field() const { return field_; }

    bool contains(const dataset::TileKey& key) const override { return tiles_.contains(key); }
    std::optional<dataset::TileRecord> tile(const dataset::TileKey& key) const override;

private:
    stream::TileSet tiles_;
    analysis::HeightField field_;
};

}  // namespace overfly::queries
