#include "client/camera/flight.hpp"

#include <algorithm>
#include <cmath>

#include <glm/geometric.hpp>

namespace overfly::camera {
namespace {

constexpr double easing_s = 0.18;
constexpr double clearances_per_s = 0.7;
constexpr double least_scale_m = 8;
constexpr double boost_factor = 4;
constexpr double ceiling_m = 6e7;
constexpr double longest_step_s = 0.25;

}  // namespace

void Flight::step(const Controls& controls, double seconds, const GroundHeight& ground_height) {
    seconds = std::clamp(seconds, 0.0, longest_step_s);
    if (controls.turn_deg != 0) {
        pose_.heading_deg += controls.turn_deg;
        pose_.heading_deg -= 360 * std::floor(pose_.heading_deg / 360);
    }
    pose_.pitch_deg = std::clamp(pose_.pitch_deg + controls.tilt_deg, -90.0, 90.0);

    const double scale_m =
        std::max(pose_.place.height_m - ground_height(pose_.place), least_scale_m);
    const View view(world_, pose_, {});
    const glm::dvec3 direction = view.right() * controls.thrust.x +
                                 view.forward() * controls.thrust.y +
                                 world_.axes(pose_.place)[2] * controls.thrust.z;
    const glm::dvec3 cruise =
        direction * scale_m * clearances_per_s * (controls.boost ? boost_factor : 1);

    // The exact solution of an exponential approach, so the path is the same at any frame rate.
    velocity_ += controls.push * scale_m / easing_s;
    const double left = std::exp(-seconds / easing_s);
    const glm::dvec3 move = cruise * seconds + (velocity_ - cruise) * easing_s * (1 - left);
    velocity_ = cruise + (velocity_ - cruise) * left;
    if (cruise == glm::dvec3(0) && glm::length(velocity_) < scale_m * 1e-3)
        velocity_ = glm::dvec3(0);

    if (move != glm::dvec3(0)) pose_.place = world_.place(view.eye() + move);
    const double ground_m = ground_height(pose_.place);
    pose_.place.height_m =
        std::max(std::min(pose_.place.height_m, ceiling_m), ground_m + eye_height_m);
    clearance_m_ = pose_.place.height_m - ground_m;
}

}  // namespace overfly::camera
