#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "common/base/raster.hpp"

namespace overfly::tracks {

/// Degrees of longitude and latitude on WGS 84, or, in a flat world, metres east and north.
struct Point {
    double east = 0;
    double north = 0;
    /// As recorded. Drawing ignores it: lines lie on the ground.
    std::optional<double> elevation_m;

    bool operator==(const Point&) const = default;
};

/// Never empty. From point to point it is straight in its coordinates, the short way round.
using Path = std::vector<Point>;

/// A GPX track, route or waypoint, or a GeoJSON feature. A path of one point is a waypoint.
struct Track {
    std::string name;  ///< Valid UTF-8 on one line; it may be empty.
    std::vector<Path> paths;
    /// Of each polygon: its first path, which is its outline, and how many it has with its holes.
    std::vector<std::pair<int, int>> polygons;
    /// Names and values, as valid UTF-8.
    std::vector<std::pair<std::string, std::string>> attributes;
    /// The file's own colours, in sRGB.
    std::optional<Rgba> stroke;
    std::optional<Rgba> fill;

    bool is_waypoint() const { return paths.size() == 1 && paths[0].size() == 1; }
    bool operator==(const Track&) const = default;
};

/// A track as it is drawn. What was worked out for it is kept for as long as the pointer is the
/// same.
struct Line {
    std::shared_ptr<const Track> track;
    Rgba colour{255, 90, 40, 255};  ///< sRGB; the alpha is not used.
    /// Without the dark casing that a line of 2 pixels or more has. A waypoint is three times as
    /// wide.
    float width_px = 3;
    Rgba fill{0, 0, 0, 0};  ///< Of its polygons.

    bool operator==(const Line&) const = default;
};

}  // namespace overfly::tracks
