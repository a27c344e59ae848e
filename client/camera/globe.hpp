#pragma once

#include "client/camera/view.hpp"

namespace overfly::camera {

/// The same pose in a world whose heights are `factor` times as great.
inline Pose stretched(Pose pose, double factor) {
    pose.place.height_m *= factor;
    return pose;
}

/// The same direction, from 0 up to 360.
double wrapped_heading_deg(double heading_deg);

/// The shorter way round from one heading to another, from -180 to 180.
double turn_between_deg(double from_deg, double to_deg);

/// Whether north swings too fast there for a heading to be worth keeping.
bool near_pole(const geo::World& world, const geo::Place& place);

/// The pose moved rigidly with the ground, when that slides so that `from` comes to lie on `to`.
/// Heights play no part. North may then lie in another direction, so the heading may change.
Pose carried(const geo::World& world, const Pose& pose, const geo::Place& from,
             const geo::Place& to);

/// The pose at another place nearby. It keeps its heading or, near a pole, its direction.
Pose moved_to(const geo::World& world, const Pose& pose, const geo::Place& place);

/// A share of the way along the great circle, and of the way in height.
geo::Place place_between(const geo::World& world, const geo::Place& from, const geo::Place& to,
                         double share);

/// Along the great circle, within a per cent.
double rough_distance_m(const geo::World& world, const geo::Place& from, const geo::Place& to);

/// How far below level the horizon lies, seen from a height above the ground.
double horizon_dip_deg(const geo::World& world, double above_m);

}  // namespace overfly::camera
