#pragma once

#include <cmath>
#include <optional>
#include <span>
#include <vector>

#include "common/geo/world.hpp"

namespace overfly::navigation {

/// Along the geodesics of WGS 84, or straight in a flat world. Heights play no part.
double map_length_m(const geo::World& world, std::span<const geo::Place> line);

/// A line of corners on the ground, and the heights along it. All is in true metres.
class Profile {
public:
    static constexpr int max_samples = 16'000;

    struct Sample {
        geo::Place place;    ///< Its height is not a number while it has none.
        double along_m = 0;  ///< On the map.
        bool is_corner = false;

        bool has_height() const { return !std::isnan(place.height_m); }
    };

    struct Totals {
        double map_m = 0;
        /// Where there are no heights, it runs straight on to the next.
        double ground_m = 0;
        double climb_m = 0;
        double descent_m = 0;
        /// From the first corner to the last.
        double bearing_deg = 0;
        std::optional<double> rise_m;
        std::optional<double> straight_m;

        double lowest_m = HUGE_VAL;
        double highest_m = -HUGE_VAL;
        double without_heights_m = 0;
        double sample_step_m = 0;
    };

    /// Its samples are at most `step_m` apart, unless that would make too many.
    Profile(const geo::World& world, std::span<const geo::Place> corners, double step_m);

    /// Every corner is among them.
    const std::vector<Sample>& samples() const { return samples_; }
    void set_height(std::size_t sample, double height_m) {
        samples_[sample].place.height_m = height_m;
    }
    Totals totals() const;

private:
    geo::World world_;
    std::vector<Sample> samples_;
};

}  // namespace overfly::navigation
