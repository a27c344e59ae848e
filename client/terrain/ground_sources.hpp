#pragma once

#include <optional>
#include <vector>

#include "client/terrain/layer_stack.hpp"

namespace overfly::terrain {

/// One dataset that is to be drawn, and what has arrived of it.
struct LayerSource {
    int id = 0;  ///< Not negative.
    SharedManifest manifest;
    std::shared_ptr<const stream::TileSet> tiles;
    double offset_m = 0;
    float opacity = 1;
    /// Whether every root has something to show. One of several layers is not drawn until then.
    bool has_picture = true;
    /// Its picture is expected, so nothing that it will hide is worth fetching.
    bool is_awaited = false;

    bool operator==(const LayerSource&) const = default;
};

/// All that the ground is made from.
struct GroundSources {
    /// Colours the ground by how far the top layer lies above the next.
    struct Difference {
        std::optional<double> threshold_m;

        bool operator==(const Difference&) const = default;
    };

    SharedManifest common;            ///< From common_grid(), of the raised datasets.
    std::vector<LayerSource> layers;  ///< From the bottom up.
    std::optional<Difference> difference;
    /// They lie on top, are placed on the common grid, and have ids below -1.
    std::vector<std::shared_ptr<const Layer>> drapes;

    /// Whether the mesh can lie on one dataset's own tiles.
    bool is_single() const {
        const auto has_roots = [&](dataset::Kind kind) {
            return common->pyramid(kind) && !common->pyramid(kind)->roots.empty();
        };
        return layers.size() == 1 && layers[0].opacity == 1 && drapes.empty() &&
               (has_roots(dataset::Kind::imagery) || has_roots(dataset::Kind::heights));
    }
    bool operator==(const GroundSources&) const = default;
};

/// A damaged tile, and whose it is.
struct DamagedLayer : stream::DamagedTile {
    DamagedLayer(const stream::DamagedTile& damaged, int id) : DamagedTile(damaged), layer(id) {}

    int layer;
};

}  // namespace overfly::terrain
