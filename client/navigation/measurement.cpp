#include "client/navigation/measurement.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include <geodesic.h>
#include <glm/geometric.hpp>
#include <glm/trigonometric.hpp>

#include "client/camera/globe.hpp"

namespace overfly::navigation {
namespace {

/// The profile is redone on the render thread, whenever new heights have come.
constexpr double max_samples = 2000;

/// The shortest way from one place to another, on the map.
class Leg {
public:
    Leg(const geo::World& world, const geo::Place& from, const geo::Place& to)
        : world_(world), from_(from), to_(to) {
        if (world.flat()) return;
        geod_geodesic wgs84{};
        geod_init(&wgs84, 6'378'137, 1 / 298.257223563);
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

void Measurement::set_corners(std::vector<geo::Place> corners, const terrain::Site& site) {
    world_ = site.world();
    corners_ = std::move(corners);
    pixel_m_ = site.pixel_m(site.bounds().centre());
    const std::optional<dataset::Pyramid>& heights = site.manifest().heights;
    finest_spacing_ = heights ? terrain::sample_spacing(*heights, 0) : 1;
    // It goes up by powers of two, so that most changes leave the other legs' samples in place.
    const double finest_m = finest_spacing_ * pixel_m_ / 2;
    const double excess = map_length_m(world_, corners_) / (finest_m * max_samples);
    const double step_m = finest_m * std::exp2(std::ceil(std::log2(std::max(excess, 1.0))));

    const std::vector<Sample> before = std::exchange(profile_, {});
    const auto add = [&](const geo::Place& place, double along_m, bool is_corner) {
        const std::size_t index = profile_.size();
        const bool kept = index < before.size() && before[index].along_m == along_m &&
                          before[index].place.east == place.east &&
                          before[index].place.north == place.north;
        profile_.push_back(kept ? before[index]
                                : Sample{place, along_m, site.placement().lattice(place)});
        profile_.back().is_corner = is_corner;
    };
    if (!corners_.empty()) add(corners_.front(), 0, true);
    for (std::size_t i = 1; i < corners_.size(); ++i) {
        const Leg leg(world_, corners_[i - 1], corners_[i]);
        const double start_m = profile_.back().along_m;
        const int steps = std::max(static_cast<int>(std::ceil(leg.length_m() / step_m)), 1);
        for (int step = 1; step <= steps; ++step) {
            const double share = 1.0 * step / steps;
            add(leg.at(share), start_m + share * leg.length_m(), step == steps);
        }
    }
    add_up();
}

void Measurement::refine(const terrain::LayerStack& layers) {
    for (Sample& sample : profile_) {
        const auto found = sample.point ? layers.elevation_at(*sample.point) : std::nullopt;
        if (!found || found->spacing_m / pixel_m_ > sample.spacing) continue;
        sample.place.height_m = found->height_m;
        sample.spacing = found->spacing_m / pixel_m_;
        sample.finest = found->finest;
    }
    add_up();
}

void Measurement::add_up() {
    totals_ = {};
    if (profile_.empty()) return;
    const Sample* known = nullptr;
    double widest = 0;
    for (const Sample& sample : profile_) {
        if (&sample != profile_.data()) {
            const Sample& previous = *(&sample - 1);
            const double step_m = sample.along_m - previous.along_m;
            totals_.sample_step_m = std::max(totals_.sample_step_m, step_m);
            if (!sample.has_height() || !previous.has_height()) totals_.without_heights_m += step_m;
        }
        if (!sample.has_height()) continue;
        const double height_m = sample.place.height_m;
        const double rise_m = known ? height_m - known->place.height_m : 0;
        // Ground above the ellipsoid is a little longer than its map.
        const double stretch = world_.flat() ? 1 : 1 + height_m / geo::World::radius_m;
        totals_.ground_m +=
            std::hypot((sample.along_m - (known ? known->along_m : 0)) * stretch, rise_m);
        (rise_m > 0 ? totals_.climb_m : totals_.descent_m) += std::abs(rise_m);
        totals_.lowest_m = std::min(totals_.lowest_m, height_m);
        totals_.highest_m = std::max(totals_.highest_m, height_m);
        if (!sample.finest) widest = std::max(widest, sample.spacing);
        known = &sample;
    }
    const Sample& first = profile_.front();
    const Sample& last = profile_.back();
    totals_.map_m = last.along_m;
    totals_.ground_m += last.along_m - (known ? known->along_m : 0);
    totals_.bearing_deg = Leg(world_, first.place, last.place).bearing_deg();
    if (widest > finest_spacing_) totals_.coarse_spacing_m = widest * pixel_m_;
    if (first.has_height() && last.has_height()) {
        totals_.rise_m = last.place.height_m - first.place.height_m;
        totals_.straight_m =
            glm::distance(world_.position(first.place), world_.position(last.place));
    }
}

}  // namespace overfly::navigation
