#pragma once

#include <string_view>

#include "client/tracks/reading.hpp"

namespace overfly::tracks {

// Both take UTF-8, and throw Error with the place of the fault. The tracks may have empty paths.

std::vector<Track> parse_gpx(std::string_view text);
std::vector<Track> parse_geojson(std::string_view text, geo::World world, const Grounds& grounds,
                                 std::vector<std::string>& remarks);

/// Such as "line 12, column 3".
std::string place_in(std::string_view text, std::size_t offset);

/// The start of some text from a file, in quotes, for a message.
std::string excerpt(std::string_view text);

inline bool on_earth(const Point& point) {
    return point.east >= -360 && point.east <= 360 && point.north >= -90 && point.north <= 90;
}

}  // namespace overfly::tracks
