#include "client/camera/globe.hpp"

#include <algorithm>
#include <cmath>

#include <glm/gtc/quaternion.hpp>

namespace overfly::camera {
namespace {

constexpr double polar_deg = 80;

glm::dvec3 vertical(const geo::World& world, const geo::Place& place) {
    return world.axes(place)[2];
}

geo::Place place_under(const glm::dvec3& up, double height_m) {
    return {glm::degrees(std::atan2(up.y, up.x)),
            glm::degrees(std::atan2(up.z, std::hypot(up.x, up.y))), height_m};
}

double angle_between(const glm::dvec3& a, const glm::dvec3& b) {
    return std::atan2(glm::length(glm::cross(a, b)), glm::dot(a, b));
}

/// A share of the rotation about the Earth's centre that takes one place to the other.
glm::dquat rotation(const geo::World& world, const geo::Place& from, const geo::Place& to,
                    double share = 1) {
    const glm::dvec3 start = vertical(world, from);
    const glm::dvec3 end = vertical(world, to);
    const glm::dvec3 axis = glm::cross(start, end);
    // Between equal or opposite places, any axis will do.
    return glm::angleAxis(share * angle_between(start, end),
                          glm::length(axis) > 1e-15 ? glm::normalize(axis) : world.axes(from)[1]);
}

}  // namespace

double wrapped_heading_deg(double heading_deg) {
    const double rest_deg = std::fmod(heading_deg, 360);
    return rest_deg >= 0 ? std::abs(rest_deg) : std::fmod(rest_deg + 360, 360);
}

double turn_between_deg(double from_deg, double to_deg) {
    return std::remainder(to_deg - from_deg, 360);
}

bool near_pole(const geo::World& world, const geo::Place& place) {
    return !world.flat() && std::abs(place.north) > polar_deg;
}

Pose carried(const geo::World& world, const Pose& pose, const geo::Place& from,
             const geo::Place& to) {
    Pose result = pose;
    if (world.flat()) {
        result.place.east += to.east - from.east;
        result.place.north += to.north - from.north;
        return result;
    }
    const glm::dmat3 axes = glm::mat3_cast(rotation(world, from, to)) * world.axes(pose.place);
    result.place = place_under(axes[2], pose.place.height_m);
    const glm::dvec3 old_north = axes[1] * world.axes(result.place);
    result.heading_deg =
        wrapped_heading_deg(pose.heading_deg + glm::degrees(std::atan2(old_north.x, old_north.y)));
    return result;
}

Pose moved_to(const geo::World& world, const Pose& pose, const geo::Place& place) {
    const Pose& steered = near_pole(world, place) ? carried(world, pose, pose.place, place) : pose;
    return {place, steered.heading_deg, pose.pitch_deg};
}

geo::Place place_between(const geo::World& world, const geo::Place& from, const geo::Place& to,
                         double share) {
    const double height_m = std::lerp(from.height_m, to.height_m, share);
    if (world.flat()) {
        return {std::lerp(from.east, to.east, share), std::lerp(from.north, to.north, share),
                height_m};
    }
    return place_under(rotation(world, from, to, share) * vertical(world, from), height_m);
}

double rough_distance_m(const geo::World& world, const geo::Place& from, const geo::Place& to) {
    if (world.flat()) return std::hypot(to.east - from.east, to.north - from.north);
    return geo::World::radius_m * angle_between(vertical(world, from), vertical(world, to));
}

double horizon_dip_deg(const geo::World& world, double above_m) {
    if (world.flat() || above_m <= 0) return 0;
    return glm::degrees(std::acos(geo::World::radius_m / (geo::World::radius_m + above_m)));
}

}  // namespace overfly::camera
