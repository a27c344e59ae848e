#include "client/ui/tools/open_layers.hpp"

#include <algorithm>

#include "client/desktop/tokens.hpp"
#include "common/base/error.hpp"

namespace overfly::ui::tools {

using engine::LayerChoice;
using engine::LayerId;

OpenLayers::OpenLayers(engine::Engine& engine, const std::vector<Entry>& entries,
                       const navigation::SceneFile& scene)
    : stacking(scene.stacking), divider(scene.divider), engine_(engine) {
    for (LayerId id = 0; id < std::ssize(entries); ++id) entries_.emplace(id, entries[id]);
}

bool OpenLayers::has_server() const {
    return std::ranges::any_of(entries_, [](const auto& entry) {
        const desktop::SourceOptions& source = entry.second.source;
        return !source.offline && !desktop::origin_of(source.source).empty();
    });
}

LayerId OpenLayers::add(const Entry& entry) {
    if (size() >= navigation::max_layers)
        throw Error("a scene has at most {} layers", navigation::max_layers);
    const LayerId id = engine_.add_layer(desktop::open_source(entry.source));
    entries_.emplace(id, entry);
    return id;
}

void OpenLayers::remove(LayerId id) {
    engine_.remove_layer(id);
    entries_.erase(id);
    sites_.erase(id);
    std::erase_if(stacking.layers, [&](const LayerChoice& choice) { return choice.id == id; });
}

LayerId OpenLayers::reopen(LayerId id, const std::string& token) {
    Entry again = entry(id);
    if (!token.empty()) again.source.token = token;
    const LayerId next = engine_.add_layer(desktop::open_source(again.source));
    entries_.emplace(next, std::move(again));
    for (LayerChoice& choice : stacking.layers) choice.id = choice.id == id ? next : choice.id;
    remove(id);
    return next;
}

std::vector<LayerChoice> OpenLayers::order() const {
    engine::Stacking choices = stacking;
    std::vector<LayerChoice> order;
    const auto take = [&](LayerId id) {
        if (contains(id) && std::ranges::count(order, id, &LayerChoice::id) == 0)
            order.push_back(choices.choice(id));
    };
    for (const engine::LayerState& layer : engine_.state().layers) {
        if (layer.manifest) take(layer.choice.id);
    }
    // One that is not open keeps the place that it was given.
    for (std::size_t place = 0; stacking.is_ordered && place < stacking.layers.size(); ++place) {
        const std::size_t count = order.size();
        take(stacking.layers[place].id);
        if (order.size() > count && place < count)
            std::rotate(order.begin() + static_cast<std::ptrdiff_t>(place), order.end() - 1,
                        order.end());
    }
    for (const auto& [id, entry] : entries_) take(id);
    return order;
}

void OpenLayers::raise(LayerId id, int places) {
    stacking.layers = order();
    stacking.is_ordered = true;
    const auto from =
        std::ranges::find(stacking.layers, id, &LayerChoice::id) - stacking.layers.begin();
    const auto to = std::clamp<std::ptrdiff_t>(from - places, 0, std::ssize(stacking.layers) - 1);
    std::swap(stacking.layers[from], stacking.layers[to]);
}

void OpenLayers::describe(navigation::SceneFile& scene) const {
    scene.stacking = stacking;
    scene.stacking.layers = order();
    scene.stacking.is_ordered = true;
    scene.divider = divider;
    scene.layers.clear();
    for (LayerChoice& choice : scene.stacking.layers) {
        scene.layers.push_back(entry(choice.id).origin);
        choice.id = static_cast<LayerId>(scene.layers.size()) - 1;
    }
}

desktop::LayerSources OpenLayers::sources() const {
    navigation::SceneFile scene;
    describe(scene);
    desktop::LayerSources sources{{}, scene.stacking};
    for (const LayerChoice& choice : order()) sources.layers.push_back(entry(choice.id).source);
    return sources;
}

const terrain::Site& OpenLayers::site_of(const engine::LayerState& layer,
                                         double exaggeration) const {
    Placed& placed = sites_[layer.choice.id];
    const std::tuple wanted(layer.manifest, layer.choice.offset_m, exaggeration);
    if (std::exchange(placed.basis, wanted) != wanted) {
        placed.site.emplace(terrain::exaggerated(
            terrain::raised(layer.manifest, layer.choice.offset_m), exaggeration));
    }
    return *placed.site;
}

}  // namespace overfly::ui::tools
