#pragma once

#include <optional>
#include <vector>

namespace overfly::engine {

/// Counts the engine's layers from 0, in the order in which they were added.
using LayerId = int;

/// How the user wants one layer drawn.
struct LayerChoice {
    LayerId id = 0;
    bool shown = true;
    float opacity = 1;  ///< Of its imagery.
    double offset_m = 0;

    bool operator==(const LayerChoice&) const = default;
};

/// Of the top two layers that are shown.
enum class Comparison {
    none,
    /// The compared pane has all but the top one.
    swipe,
    difference
};

/// How the user wants the layers stacked.
struct Stacking {
    /// A layer that is not among them is drawn as it is.
    std::vector<LayerChoice> layers;
    /// Whether they are listed from the top down. All others go by fineness: the finer on top, and
    /// of two that are alike, the later.
    bool is_ordered = false;
    Comparison comparison = Comparison::none;
    /// A smaller difference is not coloured. With none, one is chosen to suit the data.
    std::optional<double> threshold_m;

    /// Adds it, if it is not listed.
    LayerChoice& choice(LayerId id) {
        for (LayerChoice& listed : layers) {
            if (listed.id == id) return listed;
        }
        return layers.emplace_back(LayerChoice{id});
    }
    bool operator==(const Stacking&) const = default;
};

}  // namespace overfly::engine
