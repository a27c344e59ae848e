#include "client/engine/goal.hpp"

#include <ranges>

namespace overfly::engine {

std::optional<camera::View> Goal::view_of(const State& state) const {
    if (!state.manifest) return std::nullopt;
    const geo::World world(state.manifest->grid.pipeline.empty());
    if (view) return view->world() == world ? view : std::nullopt;
    if (state.sites.empty()) return std::nullopt;
    const terrain::Site site(terrain::exaggerated(state.front, settings.exaggeration));
    const dataset::SiteEntry first =
        terrain::exaggerated(state.sites.front(), settings.exaggeration);
    std::optional<terrain::Site> common;
    if (state.layers.size() > 1) common.emplace(state.manifest);
    return camera::View(world, site.framing_pose(first, framing_lens, common ? &*common : nullptr),
                        framing_lens);
}

bool Goal::has_compared_pane(const State& state) const {
    return compared || (stacking.comparison == Comparison::swipe && state.top_two().size() == 2);
}

terrain::GroundSources Goal::sources_of(const State& state, Pane pane) const {
    terrain::GroundSources sources{.common = state.manifest, .drapes = drapes};
    for (const LayerState& layer : std::views::reverse(state.layers)) {
        if (!layer.is_drawn()) continue;
        sources.layers.push_back({layer.choice.id, layer.manifest, layer.tiles,
                                  layer.choice.offset_m, layer.choice.opacity,
                                  layer.has_first_picture, layer.is_awaited});
    }
    if (sources.layers.size() < 2) return sources;
    if (stacking.comparison == Comparison::difference) sources.difference = {stacking.threshold_m};
    if (stacking.comparison == Comparison::swipe && pane == Pane::compared)
        sources.layers.pop_back();
    return sources;
}

}  // namespace overfly::engine
