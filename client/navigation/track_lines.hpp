#pragma once

#include <vector>

#include "client/tracks/track.hpp"
#include "common/geo/world.hpp"

namespace overfly::navigation {

/// The points of all its paths, in order.
std::vector<geo::Place> places_of(const tracks::Track& track);

/// On the map, without the gaps between its paths.
double length_of_m(const tracks::Track& track, const geo::World& world);

/// With the colour that is due to the track opened after `count` others.
tracks::Line line_for(tracks::Track track, std::size_t count);

}  // namespace overfly::navigation
