#pragma once

#include "client/terrain/codebook_builder.hpp"
#include "client/terrain/scene.hpp"

namespace overfly::terrain {

/// Selects the tiles of one dataset and makes them ready to draw, from scene to scene. Every
/// function throws Error for a damaged tile.
class LayerBuilder {
public:
    LayerBuilder(SharedManifest manifest, Executor* executor);
    LayerBuilder(const LayerBuilder&) = delete;
    LayerBuilder& operator=(const LayerBuilder&) = delete;

    const SharedManifest& manifest() const { return manifest_; }
    const Site& site() const { return site_; }
    /// Raises the site, stretches it, and finds it on the common grid.
    void place(const SharedManifest& common, double offset_m, double exaggeration);
    /// With the tiles of the last builds. Only one of several layers needs `footprints`.
    Layer layer(int id, const stream::TileSet& tiles, bool footprints);

    /// Chooses the tiles for the next build, and adds what they take to `memory`. With `keeps`,
    /// those of the last build stay though they are out of view.
    void select(dataset::Kind kind, double coarseness, bool keeps, const camera::View& view,
                const Settings& settings, const stream::TileSet& tiles,
                const Surroundings& surroundings, Memory& memory);
    std::shared_ptr<const TileTree> build(dataset::Kind kind, const camera::View& view,
                                          const Settings& settings, const stream::TileSet& tiles);
    /// Frees all drawn tiles.
    void clear();

    /// Adds its share of the last builds to the scene's figures, and returns its tiles.
    std::vector<TileReport> report(const Settings& settings, const stream::TileSet& tiles,
                                   Scene& scene) const;

private:
    /// Until the roots' codebooks are there, the JPEG 2000 tiles stay.
    bool draws_codebooks(const Settings& settings, const stream::TileSet& tiles) const;

    SharedManifest manifest_;
    SharedManifest common_;
    SharedManifest raised_;
    double offset_m_ = 0;
    double exaggeration_ = 1;
    Site site_;
    std::shared_ptr<const LayerPlace> place_;
    TileBuilder imagery_builder_;
    CodebookBuilder codebook_builder_;
    TileBuilder heights_builder_;
    // For each kind.
    std::array<std::shared_ptr<const Footprint>, 2> footprints_;
    std::array<Selection, 2> selections_;
    std::array<std::shared_ptr<const TileTree>, 2> trees_;
};

}  // namespace overfly::terrain
