#pragma once

#include "baker/sample/canvas.hpp"
#include "baker/sample/valley.hpp"

namespace overfly::sample {

enum class RoadKind : std::uint8_t { track, street, highway };

struct Road {
    Path path;
    RoadKind kind;
};

float road_width_m(RoadKind kind);

/// The roads along the valley floor, which meet in the town.
std::vector<Road> plan_highways(const Valley& valley, const Noise& noise);

/// Tracks that leave the highways and climb to the pastures in hairpins, at a steady grade.
std::vector<Road> plan_mountain_tracks(const std::vector<Road>& highways, const Plane& heights_m,
                                       std::uint32_t seed);

/// Paints the road, with a bridge wherever it crosses water, and claims its ground.
void build_road(Canvas& canvas, const Noise& noise, const Road& road);

}  // namespace overfly::sample
