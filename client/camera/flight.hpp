#pragma once

#include "client/camera/ground.hpp"
#include "client/camera/view.hpp"

namespace overfly::camera {

/// The camera comes no nearer to the ground than this, and goes no higher than that.
constexpr double eye_height_m = 1.5;
constexpr double ceiling_m = 6e7;

/// What keys or sticks ask for during one frame.
struct Controls {
    glm::dvec3 thrust{0};  ///< Right, forward and up, each from -1 to 1.
    bool boost = false;
    double turn_deg = 0;
    double tilt_deg = 0;

    bool idle() const { return thrust == glm::dvec3(0) && turn_deg == 0 && tilt_deg == 0; }
};

/// Free flight whose speed follows the height above the ground, and that never enters it.
class Flight {
public:
    /// The pose after that time.
    Pose step(Pose pose, const Controls& controls, double seconds, const Ground& ground);
    void stop() { velocity_ = glm::dvec3(0); }

    /// In the world, in metres a second; exactly zero at rest.
    const glm::dvec3& velocity() const { return velocity_; }

private:
    glm::dvec3 velocity_{0};
};

}  // namespace overfly::camera
