#include "common/geo/world.hpp"

#include <cmath>

#include <glm/geometric.hpp>
#include <glm/trigonometric.hpp>

namespace overfly::geo {
namespace {

constexpr double equator_m = 6'378'137;
constexpr double flattening = 1 / 298.257223563;
constexpr double eccentricity2 = flattening * (2 - flattening);

double prime_vertical_m(double sin_lat) {
    return equator_m / std::sqrt(1 - eccentricity2 * sin_lat * sin_lat);
}

}  // namespace

glm::dvec3 World::position(const Place& place) const {
    if (flat_) return {place.east, place.north, place.height_m};
    const double lon = glm::radians(place.east);
    const double lat = glm::radians(place.north);
    const double normal_m = prime_vertical_m(std::sin(lat));
    const double from_axis_m = (normal_m + place.height_m) * std::cos(lat);
    return {from_axis_m * std::cos(lon), from_axis_m * std::sin(lon),
            (normal_m * (1 - eccentricity2) + place.height_m) * std::sin(lat)};
}

Place World::place(const glm::dvec3& position) const {
    if (flat_) return {position.x, position.y, position.z};
    const double from_axis_m = std::hypot(position.x, position.y);
    double lat = std::atan2(position.z, from_axis_m * (1 - eccentricity2));
    // Each round gains more than two digits.
    for (int round = 0; round < 6; ++round) {
        const double sin_lat = std::sin(lat);
        lat = std::atan2(position.z + eccentricity2 * prime_vertical_m(sin_lat) * sin_lat,
                         from_axis_m);
    }
    const double height_m = from_axis_m * std::cos(lat) + position.z * std::sin(lat) -
                            equator_m * equator_m / prime_vertical_m(std::sin(lat));
    return {glm::degrees(std::atan2(position.y, position.x)), glm::degrees(lat), height_m};
}

glm::dmat3 World::axes(const Place& place) const {
    if (flat_) return glm::dmat3(1);
    const double lon = glm::radians(place.east);
    const double lat = glm::radians(place.north);
    const glm::dvec3 east(-std::sin(lon), std::cos(lon), 0);
    const glm::dvec3 up(std::cos(lat) * std::cos(lon), std::cos(lat) * std::sin(lon),
                        std::sin(lat));
    return {east, glm::cross(up, east), up};
}

glm::dvec3 World::up(const glm::dvec3& ground) const {
    if (flat_) return {0, 0, 1};
    return glm::normalize(glm::dvec3(ground.x, ground.y, ground.z / (1 - eccentricity2)));
}

}  // namespace overfly::geo
