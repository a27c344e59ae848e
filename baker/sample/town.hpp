#pragma once

#include "baker/sample/roads.hpp"

namespace overfly::sample {

/// Grows the streets of the town and its hamlets out of the highways, which must be built already,
/// and lines both with houses and gardens.
void build_town(Canvas& canvas, const Noise& noise, const Plane& heights_m,
                const std::vector<Road>& highways, std::uint32_t seed);

/// Builds a few jetties where the town meets the lake.
void build_harbour(Canvas& canvas, const Valley& valley, std::uint32_t seed);

/// Puts a few huts where a mountain track ends, and wherever else it crosses gentle ground.
void build_huts(Canvas& canvas, const Plane& heights_m, const Road& track, std::uint32_t seed);

}  // namespace overfly::sample
