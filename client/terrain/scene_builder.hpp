#pragma once

#include <map>
#include <memory>

#include "client/terrain/ground_sources.hpp"
#include "client/terrain/layer_builder.hpp"

namespace overfly::terrain {

/// Makes scene after scene of some layers, each from what has arrived by then. It takes tens of
/// milliseconds and more, so it belongs on a worker. Every function throws DamagedLayer for a
/// damaged tile.
class SceneBuilder {
public:
    /// With no executor, it works on the calling thread alone.
    explicit SceneBuilder(SharedManifest common, Executor* executor = nullptr);
    SceneBuilder(const SceneBuilder&) = delete;
    SceneBuilder& operator=(const SceneBuilder&) = delete;

    /// Of the common grid, and exaggerated.
    const Site& site() const { return site_; }
    /// Sets the site, as outline() and build() do by their arguments.
    void place(SharedManifest common, double exaggeration);

    /// Brings the heights up to date, and gives a rough mesh of them: enough to tell what is in
    /// view. It has the layers that are awaited, too.
    std::shared_ptr<const Mesh> outline(const camera::View& view, const Settings& settings,
                                        const GroundSources& sources);
    /// With `follows`, the scene fades from the last one built, and keeps that one's drawn tiles
    /// outside the view. Without, it depends on nothing but the arguments.
    std::shared_ptr<const Scene> build(const camera::View& view, const Settings& settings,
                                       const GroundSources& sources, bool follows = false);

    // The same for the one dataset that the builder was made with.
    std::shared_ptr<const Mesh> outline(const camera::View& view, const Settings& settings,
                                        const stream::TileSet& tiles) {
        return outline(view, settings, alone(tiles));
    }
    std::shared_ptr<const Scene> build(const camera::View& view, const Settings& settings,
                                       const stream::TileSet& tiles, bool follows = false) {
        return build(view, settings, alone(tiles), follows);
    }

private:
    class Pass;

    GroundSources alone(const stream::TileSet& tiles) const;

    Executor* executor_;
    SharedManifest common_;
    double exaggeration_ = 1;
    Site site_;
    std::map<int, LayerBuilder> layers_;
    std::optional<DifferenceBuilder> difference_;
    std::shared_ptr<const Mesh> mesh_;
};

}  // namespace overfly::terrain
