#pragma once

#include <functional>
#include <optional>

#include "common/geo/world.hpp"

namespace overfly::camera {

/// The height of the drawn ground below a place. Past the data, that of its nearest edge.
using GroundHeight = std::function<double(const geo::Place&)>;

/// The ground as the camera meets it: as it is drawn now, with its heights exaggerated.
struct Ground {
    geo::World world;
    GroundHeight height_m;
    /// False past the edge of the data and in its holes.
    std::function<bool(const geo::Place&)> present;
    double lowest_m = 0;
    double highest_m = 0;
    double exaggeration = 1;

    /// Where a ray first comes down on it. The direction is a unit vector.
    std::optional<glm::dvec3> pick(const glm::dvec3& origin, const glm::dvec3& direction) const;
};

}  // namespace overfly::camera
