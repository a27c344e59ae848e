#include "client/camera/hop.hpp"

#include <algorithm>
#include <cmath>

#include "client/camera/globe.hpp"

namespace overfly::camera {
namespace {

/// The paper's ρ². A long flight climbs to half this share of its length.
constexpr double steepness = 0.7;
constexpr double shortest_s = 0.7;
constexpr double longest_s = 4;
constexpr double seconds_per_length = 0.45;
constexpr double turn_deg_per_s = 220;

}  // namespace

Hop::Hop(geo::World world, const Pose& from, double from_clearance_m, const Pose& to,
         double to_clearance_m)
    : world_(world),
      from_(from),
      to_(to),
      from_clearance_m_(std::max(from_clearance_m, 1.0)),
      to_clearance_m_(std::max(to_clearance_m, 1.0)),
      span_m_(std::max(steepness * rough_distance_m(world, from.place, to.place),
                       1e-4 * std::max(from_clearance_m_, to_clearance_m_))),
      turn_deg_(turn_between_deg(carried(world, from, from.place, to.place).heading_deg,
                                 to.heading_deg)) {
    const double rise = to_clearance_m_ * to_clearance_m_ - from_clearance_m_ * from_clearance_m_;
    start_ = -std::asinh((rise + span_m_ * span_m_) / (2 * from_clearance_m_ * span_m_));
    length_ = -std::asinh((rise - span_m_ * span_m_) / (2 * to_clearance_m_ * span_m_)) - start_;
    const double swing_deg = std::hypot(turn_deg_, to.pitch_deg - from.pitch_deg);
    duration_s_ = std::min(
        shortest_s + std::max(seconds_per_length * length_, swing_deg / turn_deg_per_s), longest_s);
}

Pose Hop::at(double time_s) const {
    if (time_s >= duration_s_) return to_;
    const double t = std::max(time_s / duration_s_, 0.0);
    const double eased = t * t * (3 - 2 * t);
    const double along = eased * length_;
    const double scale_m = from_clearance_m_ / std::cosh(start_ + along);
    const double share = scale_m * std::sinh(along) / span_m_;

    geo::Place place = place_between(world_, from_.place, to_.place, share);
    place.height_m +=
        scale_m * std::cosh(start_) - std::lerp(from_clearance_m_, to_clearance_m_, share);
    const double heading_deg = carried(world_, from_, from_.place, place).heading_deg;
    return {place, wrapped_heading_deg(heading_deg + eased * turn_deg_),
            std::lerp(from_.pitch_deg, to_.pitch_deg, eased)};
}

}  // namespace overfly::camera
