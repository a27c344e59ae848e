#pragma once

#include <functional>

#include "client/camera/view.hpp"

namespace overfly::camera {

/// What the pilot asks for during one frame.
struct Controls {
    glm::dvec3 thrust{0};  ///< Right, forward and up, each from -1 to 1.
    bool boost = false;
    double turn_deg = 0;
    double tilt_deg = 0;
    /// A move in the world, in units of the height above the ground, spread over the next frames.
    glm::dvec3 push{0};
};

/// The height of the drawn ground below a place.
using GroundHeight = std::function<double(const geo::Place&)>;

/// Free flight whose speed follows the height above the ground, and that never enters it.
class Flight {
public:
    static constexpr double eye_height_m = 1.5;

    Flight(geo::World world, const Pose& pose) : world_(world), pose_(pose) {}

    void step(const Controls& controls, double seconds, const GroundHeight& ground_height);

    const Pose& pose() const { return pose_; }
    /// In the world, in metres a second; exactly zero at rest.
    const glm::dvec3& velocity() const { return velocity_; }
    double clearance_m() const { return clearance_m_; }

private:
    geo::World world_;
    Pose pose_;
    glm::dvec3 velocity_{0};
    double clearance_m_ = 0;
};

}  // namespace overfly::camera
