#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include <glm/common.hpp>
#include <glm/geometric.hpp>
#include <glm/vec2.hpp>

namespace overfly::sample {

constexpr float side_m = 6144;
constexpr float full_turn = 6.2831853F;

/// Metres east and south of the north-west corner.
using Point = glm::vec2;
using Path = std::vector<Point>;

/// Rises smoothly from 0 at `from` to 1 at `to`, which may be the smaller of the two.
inline float ramp(float from, float to, float value) {
    const float t = std::min(std::max((value - from) / (to - from), 0.F), 1.F);
    return t * t * (3 - 2 * t);
}

using glm::mix;

/// Rounds down. Without SSE4, std::floor is several times slower.
inline int floor_int(float value) {
    const int whole = static_cast<int>(value);
    return whole - static_cast<int>(value < static_cast<float>(whole));
}

inline Point heading(float angle) {
    return {std::cos(angle), std::sin(angle)};
}

/// A quarter turn clockwise, as seen from above.
inline Point right_of(Point direction) {
    return {-direction.y, direction.x};
}

inline Point turned(Point direction, float angle) {
    return direction * std::cos(angle) + right_of(direction) * std::sin(angle);
}

/// East, for a vector of no length.
inline Point unit(Point vector) {
    const float length = glm::length(vector);
    return length > 1e-9F ? vector / length : Point{1, 0};
}

inline bool in_square(Point point) {
    return point.x >= 0 && point.y >= 0 && point.x < side_m && point.y < side_m;
}

/// The distance to the nearest edge of the square.
inline float inside_m(Point point) {
    return std::min({point.x, point.y, side_m - point.x, side_m - point.y});
}

/// Where the segment comes nearest to the point: 0 at `from`, 1 at `to`.
inline float nearest_share(Point point, Point from, Point to) {
    const Point along = to - from;
    return std::clamp(glm::dot(point - from, along) / (glm::dot(along, along) + 1e-9F), 0.F, 1.F);
}

inline float segment_distance_m(Point point, Point from, Point to) {
    return glm::distance(point, mix(from, to, nearest_share(point, from, to)));
}

/// The same line, with its points `step_m` apart and both ends kept.
Path respaced(const Path& path, float step_m);

/// Rounds the corners by averaging neighbours. The ends stay.
Path smoothed(Path path, int passes);

/// A smooth curve along a few control points, by Chaikin's corner cutting.
Path curve_along(Path controls, float step_m);

/// The unit direction of a path of two points or more.
Point direction_at(const Path& path, std::size_t index);

}  // namespace overfly::sample
