#pragma once

#include <optional>
#include <vector>

#include "client/terrain/footprint.hpp"
#include "client/terrain/layer_place.hpp"
#include "client/terrain/tile_tree.hpp"

namespace overfly::terrain {

/// How the ground around a layer bends to meet the edge of its heights. Over the margin it takes up
/// the gap between the two, smoothly, and so keeps its own relief. Within the narrower band it
/// gives way to the layer's own edge.
struct Rim {
    struct Probe {
        geo::LatticePoint point;  ///< On the layer's lattice.
        double gap_m;             ///< How far the layer lies above the ground below it.
    };

    std::vector<Probe> probes;
    double band_px = 0;
    double margin_px = 0;
    double largest_gap_m = 0;
    /// How much the gap typically changes from one probe to the next.
    double roughness_m = 0;

    /// The probes' gaps, weighed by their nearness.
    double gap_m(geo::LatticePoint point) const;
};

/// One dataset, or one drape, as it is drawn.
struct Layer {
    int id = 0;
    SharedManifest manifest;  ///< In true metres, with the layer's offset.
    std::shared_ptr<const LayerPlace> place;
    /// Of each kind. Null for a kind that it lacks, for a drape, and where it is the only layer.
    std::array<std::shared_ptr<const Footprint>, 2> footprints;
    std::shared_ptr<const TileTree> imagery = std::make_shared<TileTree>();
    std::shared_ptr<const TileTree> heights = std::make_shared<TileTree>();
    float opacity = 1;  ///< Of its imagery.
    /// It only colours the ground of others.
    bool is_drape = false;
    Rim rim;

    const Footprint* footprint(dataset::Kind kind) const {
        return footprints[static_cast<int>(kind)].get();
    }
    const TileTree& tree(dataset::Kind kind) const {
        return kind == dataset::Kind::imagery ? *imagery : *heights;
    }
    /// Whether nothing of that kind shows through it.
    bool hides(dataset::Kind kind) const {
        return footprint(kind) && (kind == dataset::Kind::heights || opacity == 1);
    }
};

/// A height of the ground, as well as it is known so far.
struct Elevation {
    double height_m = 0;   ///< True, whatever the exaggeration.
    double spacing_m = 0;  ///< Of the samples that it comes from.
    bool finest = false;   ///< Its layer has no finer ones there.
    const Layer* layer = nullptr;
};

/// Nothing where the layer has no heights. The point is on the common lattice.
std::optional<Elevation> elevation_at(const Layer& layer, geo::LatticePoint point);

/// The layers of one scene, and the one ground that they make. Points are on the common lattice.
/// Once it is built it never changes, and is thread-safe.
struct LayerStack {
    std::vector<Layer> layers;  ///< From the bottom up.
    /// It is one dataset, on whose own tiles the mesh lies.
    bool is_single = false;
    /// Every height but an Elevation's is this many times the true one.
    double exaggeration = 1;
    /// Of all layers, whether they are in view or not.
    double lowest_m = 0;
    double highest_m = 0;
    /// For each kind, what the tolerances of all layers are multiplied by to fit the budgets.
    std::array<double, 2> coarseness{1, 1};
    /// Once there are heights.
    geo::LatticePoint focus;

    /// Null if it is not there.
    const Layer* find(int id) const;
    /// Sets every rim. It must follow any change of the heights.
    void fit_rims();

    /// That of the top layer that has heights there, or bent toward one nearby. It has no step
    /// anywhere. Past all heights, it follows their nearest edges.
    double height_m(geo::LatticePoint point) const { return height_below(layers.size(), point); }
    /// From the top layer that has heights there.
    std::optional<Elevation> elevation_at(geo::LatticePoint point) const;
    /// Whether any ground is drawn there.
    bool covers(geo::LatticePoint point) const;

private:
    /// The top one, of the first `count`, within whose heights the point lies; or -1.
    int owner_among(std::size_t count, geo::LatticePoint point) const;
    double height_below(std::size_t count, geo::LatticePoint point) const;
    double height_past_data(std::size_t count, geo::LatticePoint point) const;
};

/// Of one dataset, whose heights count as true as the site has them.
LayerStack single_layer(const Site& site, std::shared_ptr<const TileTree> imagery,
                        std::shared_ptr<const TileTree> heights);

}  // namespace overfly::terrain
