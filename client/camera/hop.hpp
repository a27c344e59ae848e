#pragma once

#include "client/camera/view.hpp"

namespace overfly::camera {

/// A short flight from one pose to another that climbs as much as the distance calls for, so that
/// the ground seems to pass at an even pace. After van Wijk and Nuij, "Smooth and efficient zooming
/// and panning" (2003).
class Hop {
public:
    /// The clearances are the heights of the two poses above their ground.
    Hop(geo::World world, const Pose& from, double from_clearance_m, const Pose& to,
        double to_clearance_m);

    double duration_s() const { return duration_s_; }
    /// It starts and ends at rest. From its duration on, exactly the destination.
    Pose at(double time_s) const;

private:
    geo::World world_;
    Pose from_;
    Pose to_;
    double from_clearance_m_;
    double to_clearance_m_;
    double span_m_;
    /// The way is an arc of the hyperbolic plane, which runs from start_ for length_.
    double start_;
    double length_;
    double turn_deg_;
    double duration_s_;
};

}  // namespace overfly::camera
