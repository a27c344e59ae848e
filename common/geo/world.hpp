#pragma once

#include <glm/mat3x3.hpp>
#include <glm/vec3.hpp>

namespace overfly::geo {

/// Degrees of longitude and latitude, or, in a flat world, metres east and north.
struct Place {
    double east = 0;
    double north = 0;
    double height_m = 0;

    bool operator==(const Place&) const = default;
};

/// The space that positions live in, in metres: centred on the WGS 84 ellipsoid, or, for data with
/// no CRS, a plane with x east, y north and z up.
class World {
public:
    /// The ellipsoid's greatest radius of curvature.
    static constexpr double radius_m = 6'399'594;

    explicit World(bool flat) : flat_(flat) {}

    bool flat() const { return flat_; }
    glm::dvec3 position(const Place& place) const;
    Place place(const glm::dvec3& position) const;
    /// The columns are east, north and up.
    glm::dmat3 axes(const Place& place) const;
    /// The vertical through a position at height 0.
    glm::dvec3 up(const glm::dvec3& ground) const;

    bool operator==(const World&) const = default;

private:
    bool flat_;
};

/// How far mean sea level, as EGM96 has it, lies above the ellipsoid. Throws Error if PROJ lacks
/// that grid.
double geoid_height_m(const Place& place);

}  // namespace overfly::geo
