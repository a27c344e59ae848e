#pragma once

#include <vector>

#include "client/navigation/labels.hpp"
#include "client/tracks/track.hpp"
#include "common/geo/world.hpp"

namespace overfly::navigation {

/// The points of all its paths, in order.
std::vector<geo::Place> places_of(const tracks::Track& track);

/// On the map, without the gaps between its paths.
double length_of_m(const tracks::Track& track, const geo::World& world);

/// A file with more features than this is a map: one entry in the list, one colour, and thin lines.
constexpr std::size_t most_separate_tracks = 12;

/// The tracks of one file in their own colours, or else in those that are due after `count` others.
std::vector<tracks::Line> lines_for(std::vector<tracks::Track> tracks, std::size_t count);

/// Of the waypoints that have names.
std::vector<Label> labels_of(const std::vector<tracks::Line>& lines);

/// The nearest point or line within reach of a place, or else a polygon around it. Null for none.
const tracks::Line* line_at(const std::vector<tracks::Line>& lines, const geo::World& world,
                            const geo::Place& place, double reach_m);

}  // namespace overfly::navigation
