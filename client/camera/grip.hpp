#pragma once

#include <optional>

#include <glm/vec2.hpp>

#include "client/camera/view.hpp"

namespace overfly::camera {

/// A point of the world that is held under a point of the picture while the camera moves.
struct Grip {
    glm::dvec3 target{0};
    glm::dvec2 cursor_px{0};
};

/// Where the view's camera has to be to keep the grip from this distance. It keeps its pitch, and
/// its heading wherever north holds still. Nothing if there is no such place.
std::optional<Pose> hold_at_distance(const View& view, const Grip& grip, double distance_m);

/// The same at the camera's own height, which must be above the target's. A cursor near or above
/// the horizon counts as lying just below it.
std::optional<Pose> hold_at_height(const View& view, const Grip& grip);

/// Whether the target is seen steeply enough to be dragged along level ground under control.
bool is_steep(const View& view, const Grip& grip);

}  // namespace overfly::camera
