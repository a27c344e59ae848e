#include "client/engine/state.hpp"

#include <algorithm>

#include <fmt/format.h>

namespace overfly::engine {

const LayerState* State::layer(LayerId id) const {
    const auto found =
        std::ranges::find(layers, id, [](const LayerState& each) { return each.choice.id; });
    return found == layers.end() ? nullptr : &*found;
}

std::string State::datum_notice() const {
    const LayerState* first = nullptr;
    for (const LayerState& each : layers) {
        if (!each.is_drawn() || !each.manifest->heights || each.manifest->vertical_datum.empty() ||
            each.choice.offset_m != 0) {
            continue;
        }
        if (!first) first = &each;
        if (each.manifest->vertical_datum == first->manifest->vertical_datum) continue;
        return fmt::format("The vertical datums differ: {} has {}, and {} has {}.", first->title(),
                           first->manifest->vertical_datum, each.title(),
                           each.manifest->vertical_datum);
    }
    return "";
}

const LayerState& State::front_layer() const {
    return *std::ranges::find(layers, front, &LayerState::manifest);
}

std::vector<const LayerState*> State::top_two() const {
    std::vector<const LayerState*> top;
    for (const LayerState& each : layers) {
        if (each.is_drawn() && top.size() < 2) top.push_back(&each);
    }
    return top;
}

}  // namespace overfly::engine
