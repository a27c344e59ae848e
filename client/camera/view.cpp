#include "client/camera/view.hpp"

#include <algorithm>
#include <cmath>

#include <glm/common.hpp>
#include <glm/geometric.hpp>
#include <glm/trigonometric.hpp>

namespace overfly::camera {

double Lens::focal_px() const {
    return width_px / 2.0 / std::tan(glm::radians(fov_deg) / 2);
}

double Box::distance_m(const glm::dvec3& point) const {
    return glm::length(glm::max(glm::abs((point - centre) * axes) - half_m, 0.0));
}

double Box::reach_m(const glm::dvec3& direction) const {
    return glm::dot(glm::abs(direction * axes), half_m);
}

View::View(geo::World world, const Pose& pose, const Lens& lens)
    : world_(world),
      pose_(pose),
      lens_(lens),
      eye_(world.position(pose.place)),
      half_width_(lens.width_px / 2.0 / lens.focal_px()),
      half_height_(lens.height_px / 2.0 / lens.focal_px()) {
    const double heading = glm::radians(pose.heading_deg);
    const double pitch = glm::radians(pose.pitch_deg);
    const glm::dvec3 right(std::cos(heading), -std::sin(heading), 0);
    const glm::dvec3 forward(std::sin(heading) * std::cos(pitch),
                             std::cos(heading) * std::cos(pitch), std::sin(pitch));
    axes_ = world.axes(pose.place) * glm::dmat3(right, glm::cross(right, forward), forward);
}

glm::dvec3 View::ray(double x_px, double y_px) const {
    return glm::normalize(axes_ * glm::dvec3(x_px - lens_.width_px / 2.0,
                                             lens_.height_px / 2.0 - y_px, lens_.focal_px()));
}

bool View::frames(const Box& box, double margin) const {
    const glm::dvec3 offset = box.centre - eye_;
    const auto inside = [&](const glm::dvec3& inward) {
        return glm::dot(offset, inward) + box.reach_m(inward) >= 0;
    };
    const glm::dvec3 wide = forward() * half_width_ * (1 + margin);
    const glm::dvec3 high = forward() * half_height_ * (1 + margin);
    return inside(forward()) && inside(wide + right()) && inside(wide - right()) &&
           inside(high + up()) && inside(high - up());
}

bool View::beyond_horizon(const Box& box, double lowest_m) const {
    if (world_.flat()) return false;
    const auto horizon_m = [&](double height_m) {
        const double above_m = std::max(height_m - lowest_m, 0.0);
        return std::sqrt(above_m * (2 * geo::World::radius_m + above_m));
    };
    // From below the surface there is no horizon to hide behind.
    return pose_.place.height_m > lowest_m &&
           box.distance_m(eye_) > horizon_m(pose_.place.height_m) + horizon_m(box.top_m);
}

}  // namespace overfly::camera
