#pragma once

#include <map>

#include "client/desktop/sources.hpp"
#include "client/engine/engine.hpp"
#include "client/navigation/scene_file.hpp"

namespace overfly::ui::tools {

/// The window's layers: where each comes from, and how the user has stacked them.
class OpenLayers {
public:
    struct Entry {
        navigation::LayerOrigin origin;
        desktop::SourceOptions source;
    };

    /// The engine has been started on these, in this order.
    OpenLayers(engine::Engine& engine, const std::vector<Entry>& entries,
               const navigation::SceneFile& scene);

    const Entry& entry(engine::LayerId id) const { return entries_.at(id); }
    bool contains(engine::LayerId id) const { return entries_.contains(id); }
    std::size_t size() const { return entries_.size(); }
    /// Whether any of them comes over a network.
    bool has_server() const;

    /// Throws Error if the source is refused at once, or there are too many.
    engine::LayerId add(const Entry& entry);
    void remove(engine::LayerId id);
    /// Opens a layer afresh, in its place, and with the token if that is not empty. Throws Error.
    engine::LayerId reopen(engine::LayerId id, const std::string& token);
    /// Moves a layer up by so many places, and fixes the order of all.
    void raise(engine::LayerId id, int places);

    /// Sets the scene's layers, from the top down, and their stacking.
    void describe(navigation::SceneFile& scene) const;
    /// The same for another engine.
    desktop::LayerSources sources() const;
    /// A layer's own site, raised and exaggerated. It lasts until the next call for that layer.
    const terrain::Site& site_of(const engine::LayerState& layer, double exaggeration) const;

    engine::Stacking stacking;
    double divider = 0.5;  ///< Of a swipe, as a share of the picture's width.

private:
    struct Placed {
        std::tuple<terrain::SharedManifest, double, double> basis;
        std::optional<terrain::Site> site;
    };

    /// From the top down.
    std::vector<engine::LayerChoice> order() const;

    engine::Engine& engine_;
    std::map<engine::LayerId, Entry> entries_;
    mutable std::map<engine::LayerId, Placed> sites_;
};

}  // namespace overfly::ui::tools
