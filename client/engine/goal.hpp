#pragma once

#include "client/engine/state.hpp"
#include "client/terrain/ground_sources.hpp"

namespace overfly::engine {

/// Which of a goal's two scenes.
enum class Pane { main, compared };

/// When scenes are built.
enum class Scenes {
    /// Whenever the view or the data has changed, each fading in from the one before.
    continuously,
    /// Once the download has settled. The scene depends on nothing that came before it.
    once_settled,
    none,
};

/// What the engine is to fetch and to build.
struct Goal {
    /// In the exaggerated world. With none, the engine frames the first site through
    /// `framing_lens`, and follows it as it becomes better known.
    std::optional<camera::View> view;
    camera::Lens framing_lens;
    terrain::Settings settings;
    /// For a second scene of the same view, as in a split window.
    std::optional<terrain::Settings> compared;
    Stacking stacking;
    /// As in terrain::GroundSources.
    std::vector<std::shared_ptr<const terrain::Layer>> drapes;

    stream::Schedule schedule = stream::Schedule::optimal;
    BalanceSettings balance_settings;
    /// In metres a second. Spare capacity fetches ahead along it.
    glm::dvec3 velocity{0};
    /// Fetches every layer of what the view draws, and not only those that it can show.
    bool all_layers = false;
    /// These are fetched once the view has what it needs.
    std::vector<std::shared_ptr<const HeightArea>> height_areas;
    /// No request is sent once this much has arrived, so that a download can be seen part way.
    std::uint64_t pause_at_bytes = UINT64_MAX;

    Scenes scenes = Scenes::continuously;

    /// Nothing while there is no site to frame, or if the view is in another world than the layers,
    /// as it is for a moment after a dataset has changed.
    std::optional<camera::View> view_of(const State& state) const;
    bool has_compared_pane(const State& state) const;
    terrain::GroundSources sources_of(const State& state, Pane pane) const;
    bool operator==(const Goal&) const = default;
};

}  // namespace overfly::engine
