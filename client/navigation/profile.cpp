#include "client/navigation/profile.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include <glm/geometric.hpp>
#include <glm/trigonometric.hpp>

#include "client/camera/globe.hpp"
#include "common/geo/geodesics.hpp"

namespace overfly::navigation {
namespace {

/// The shortest way from one place to another, on the map.
class Leg {
public:
    Leg(const geo::World& world, const geo::Place& from, const geo::Place& to)
        : world_(world), from_(from), to_(to) {
        if (world.flat()) return;
        const geod_geodesic wgs84 = geo::wgs84_geodesics();
        geod_inverseline(&line_, &wgs84, from.north, from.east, to.north, to.east, GEOD_ALL);
    }

    double length_m() const {
        return world_.flat() ? camera::rough_distance_m(world_, from_, to_) : line_.s13;
    }

    double bearing_deg() const {
        return camera::wrapped_heading_deg(
            world_.flat() ? glm::degrees(std::atan2(to_.east - from_.east, to_.north - from_.north))
                          : line_.azi1);
    }

    geo::Place at(double share) const {
        if (world_.flat()) return camera::place_between(world_, from_, to_, share);
        geo::Place place;
        geod_position(&line_, share * line_.s13, &place.north, &place.east, nullptr);
        return place;
    }

private:
    geo::World world_;
    geo::Place from_;
    geo::Place to_;
    geod_geodesicline line_{};
};

}  // namespace

double map_length_m(const geo::World& world, std::span<const geo::Place> line) {
    double length_m = 0;
    for (std::size_t i = 1; i < line.size(); ++i)
        length_m += Leg(world, line[i - 1], line[i]).length_m();
    return length_m;
}

Profile::Profile(const geo::World& world, std::span<const geo::Place> corners, double step_m)
    : world_(world) {
    step_m = std::max(step_m, map_length_m(world, corners) / max_samples);
    const auto add = [&](const geo::Place& place, double along_m, bool is_corner) {
        samples_.push_back({{place.east, place.north, NAN}, along_m, is_corner});
    };
    if (!corners.empty()) add(corners.front(), 0, true);
    for (std::size_t i = 1; i < corners.size(); ++i) {
        const Leg leg(world, corners[i - 1], corners[i]);
        const double start_m = samples_.back().along_m;
        const int steps = std::max(static_cast<int>(std::ceil(leg.length_m() / step_m)), 1);
        for (int step = 1; step <= steps; ++step) {
            const double share = 1.0 * step / steps;
            add(leg.at(share), start_m + share * leg.length_m(), step == steps);
        }
    }
}

Profile::Totals Profile::totals() const {
    Totals totals;
    if (samples_.empty()) return totals;
    const Sample* known = nullptr;
    for (const Sample& sample : samples_) {
        if (&sample != samples_.data()) {
            const Sample& previous = *(&sample - 1);
            const double step_m = sample.along_m - previous.along_m;
            totals.sample_step_m = std::max(totals.sample_step_m, step_m);
            if (!sample.has_height() || !previous.has_height()) totals.without_heights_m += step_m;
        }
        if (!sample.has_height()) continue;
        const double height_m = sample.place.height_m;
        const double rise_m = known ? height_m - known->place.height_m : 0;
        // Ground above the ellipsoid is a little longer than its map.
        const double stretch = world_.flat() ? 1 : 1 + height_m / geo::World::radius_m;
        totals.ground_m +=
            std::hypot((sample.along_m - (known ? known->along_m : 0)) * stretch, rise_m);
        (rise_m > 0 ? totals.climb_m : totals.descent_m) += std::abs(rise_m);
        totals.lowest_m = std::min(totals.lowest_m, height_m);
        totals.highest_m = std::max(totals.highest_m, height_m);
        known = &sample;
    }
    const Sample& first = samples_.front();
    const Sample& last = samples_.back();
    totals.map_m = last.along_m;
    totals.ground_m += last.along_m - (known ? known->along_m : 0);
    totals.bearing_deg = Leg(world_, first.place, last.place).bearing_deg();
    if (first.has_height() && last.has_height()) {
        totals.rise_m = last.place.height_m - first.place.height_m;
        totals.straight_m =
            glm::distance(world_.position(first.place), world_.position(last.place));
    }
    return totals;
}

}  // namespace overfly::navigation
