#include "client/camera/flight.hpp"

#include <algorithm>
#include <cmath>

#include <glm/geometric.hpp>

#include "client/camera/globe.hpp"

namespace overfly::camera {
namespace {

constexpr double easing_s = 0.18;
constexpr double clearances_per_s = 0.7;
constexpr double least_scale_m = 8;
constexpr double boost_factor = 4;
/// Height and heading steer the flight as it goes, so a slow frame is flown in several ticks.
constexpr double longest_tick_s = 1.0 / 240;

}  // namespace

Pose Flight::step(Pose pose, const Controls& controls, double seconds, const Ground& ground) {
    const int ticks = std::max(static_cast<int>(std::ceil(seconds / longest_tick_s - 1e-6)), 1);
    const double tick_s = seconds / ticks;
    const double left = std::exp(-tick_s / easing_s);
    const geo::World& world = ground.world;
    double ground_m = ground.height_m(pose.place);
    for (int tick = 0; tick < ticks; ++tick) {
        pose.heading_deg = wrapped_heading_deg(pose.heading_deg + controls.turn_deg / ticks);
        pose.pitch_deg = std::clamp(pose.pitch_deg + controls.tilt_deg / ticks, -90.0, 90.0);

        const double scale_m = std::max(pose.place.height_m - ground_m, least_scale_m);
        const View view(world, pose, {});
        const glm::dvec3 direction = view.right() * controls.thrust.x +
                                     view.forward() * controls.thrust.y +
                                     world.axes(pose.place)[2] * controls.thrust.z;
        const glm::dvec3 cruise =
            direction * scale_m * clearances_per_s * (controls.boost ? boost_factor : 1);

        // The exact solution of an exponential approach to that velocity.
        const glm::dvec3 move = cruise * tick_s + (velocity_ - cruise) * easing_s * (1 - left);
        velocity_ = cruise + (velocity_ - cruise) * left;
        if (cruise == glm::dvec3(0) && glm::length(velocity_) < scale_m * 1e-3) stop();
        if (move == glm::dvec3(0)) continue;

        pose = moved_to(world, pose, world.place(view.eye() + move));
        ground_m = ground.height_m(pose.place);
        pose.place.height_m =
            std::max(std::min(pose.place.height_m, ceiling_m), ground_m + eye_height_m);
    }
    return pose;
}

}  // namespace overfly::camera
