#pragma once

#include <glm/mat3x3.hpp>
#include <glm/vec3.hpp>

#include "common/geo/world.hpp"

namespace overfly::camera {

struct Pose {
    geo::Place place;
    double heading_deg = 0;  ///< Clockwise from north.
    double pitch_deg = 0;    ///< Straight down is -90.

    bool operator==(const Pose&) const = default;
};

struct Lens {
    double fov_deg = 60;  ///< Horizontal.
    int width_px = 1280;
    int height_px = 720;

    double focal_px() const;

    bool operator==(const Lens&) const = default;
};

/// Bounds of some ground, in the world.
struct Box {
    glm::dvec3 centre{0};
    glm::dmat3 axes{1};
    glm::dvec3 half_m{0};
    double top_m = 0;  ///< The greatest height inside.

    double distance_m(const glm::dvec3& point) const;
    /// Half of its length along a unit direction.
    double reach_m(const glm::dvec3& direction) const;
};

/// A camera in the world.
class View {
public:
    View(geo::World world, const Pose& pose, const Lens& lens);

    const geo::World& world() const { return world_; }
    const Pose& pose() const { return pose_; }
    const Lens& lens() const { return lens_; }
    const glm::dvec3& eye() const { return eye_; }
    const glm::dvec3& right() const { return axes_[0]; }
    const glm::dvec3& up() const { return axes_[1]; }
    const glm::dvec3& forward() const { return axes_[2]; }
    /// The columns are right, up and forward.
    const glm::dmat3& axes() const { return axes_; }

    /// The unit direction through a point of the picture, in pixels from its top left corner.
    glm::dvec3 ray(double x_px, double y_px) const;

    /// False only if the box is outside the frustum, widened by the share `margin`.
    bool frames(const Box& box, double margin = 0) const;
    /// Whether the Earth, with its surface at `lowest_m`, hides all of the box.
    bool beyond_horizon(const Box& box, double lowest_m) const;

    bool operator==(const View&) const = default;

private:
    geo::World world_;
    Pose pose_;
    Lens lens_;
    glm::dvec3 eye_;
    glm::dmat3 axes_;
    double half_width_;  ///< Of the picture, one metre ahead.
    double half_height_;
};

}  // namespace overfly::camera
