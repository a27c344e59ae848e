#pragma once

#include <span>
#include <vector>

#include "client/navigation/drawn_ground.hpp"

namespace overfly::navigation {

/// Along the geodesics of WGS 84, or straight in a flat world. Heights play no part.
double map_length_m(const geo::World& world, std::span<const geo::Place> line);

/// A line of corners on the ground, and the heights along it. All is in true metres.
class Measurement {
public:
    struct Sample {
        geo::Place place;
        double along_m = 0;  ///< On the map.
        std::optional<geo::LatticePoint> point;
        /// Of the heights that it was taken from, in grid pixels. Infinite with none.
        double spacing = HUGE_VAL;
        bool is_corner = false;
        bool finest = false;  ///< Its height comes from the finest samples that there are.

        bool has_height() const { return spacing < HUGE_VAL; }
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
        /// The widest spacing of the heights used, if the dataset has finer ones.
        std::optional<double> coarse_spacing_m;
    };

    /// The site is the one to measure on from now on; it may be exaggerated.
    void set_corners(std::vector<geo::Place> corners, const terrain::Site& site);
    /// Takes every height that is at least as fine as the one held, so the result only improves as
    /// the camera moves about.
    void refine(const terrain::LayerStack& layers);

    const std::vector<geo::Place>& corners() const { return corners_; }
    /// Every corner is among them.
    const std::vector<Sample>& profile() const { return profile_; }
    const Totals& totals() const { return totals_; }

private:
    void add_up();

    geo::World world_{true};
    double pixel_m_ = 1;
    double finest_spacing_ = 1;
    std::vector<geo::Place> corners_;
    std::vector<Sample> profile_;
    Totals totals_;
};

}  // namespace overfly::navigation
