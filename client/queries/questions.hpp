#pragma once

#include <span>

#include "client/queries/measurement.hpp"

/// What each kind of marking asks of the layers. They go from the top down, and all have heights.
/// Every function throws Error.
namespace overfly::queries {

using Layers = std::span<const engine::LayerState* const>;

struct Question {
    std::vector<engine::HeightArea> areas;
    std::function<Findings(const Workspace&)> work;
};

/// With no heights yet, and two samples to each of the finest heights on its way.
navigation::Profile blank_profile(const Marking& marking, const geo::World& world, Layers layers);
/// For the samples of the profile that still lack heights. Nothing if the layer reaches none.
std::optional<Question> profile_question(const Findings& so_far, const engine::LayerState& layer);
/// From the eye over the first sample to the target over the last. Voids hide nothing.
Sight sight_along(const navigation::Profile& profile, const Marking& marking,
                  const geo::World& world);

/// On the first of the layers. Nothing if that misses the area, or if it holds only a part of it
/// and a lower one holds all.
std::optional<Question> area_question(const Marking& marking, Layers layers,
                                      const terrain::SharedManifest& common);

/// On the samples of the top layer that holds all of the radius, or else of the one that holds most
/// of it, with the heights of those above it in their place.
Question viewshed_question(const Marking& marking, Layers layers,
                           const terrain::SharedManifest& common);

}  // namespace overfly::queries
