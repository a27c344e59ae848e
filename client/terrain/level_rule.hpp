#pragma once

#include "client/terrain/selection.hpp"

namespace overfly::terrain {

/// Equation 1 of Hayat, Puech and Gesquière (2009): the height error that spans one pixel at the
/// distance from which the lens sees a ground width of `extent_m`.
double tolerable_error_m(double extent_m, const camera::Lens& lens);

/// How fine one tile must be for a view, apart from any layout.
class LevelRule {
public:
    /// `coarseness` multiplies every tolerance.
    LevelRule(dataset::Kind kind, const Site& site, const camera::View& view,
              const Settings& settings, const Surroundings& surroundings, double coarseness);

    /// Sets the tile's distance, visibility and tolerances, and its cutoff to the finest of its
    /// levels that it needs: 2 if its parent will do. Its key and summary must be set.
    void assess(SelectedTile& tile) const;

private:
    camera::Box box_of(const SelectedTile& tile, const geo::LatticeRect& area, double side_m) const;
    /// Takes in the distance and the visibility of what the layers above leave of some of its area.
    void look_at(SelectedTile& tile, const geo::LatticeRect& area, double pixel_m, int depth) const;
    void assess_heights(SelectedTile& tile, double spacing_m) const;

    dataset::Kind kind_;
    const Site& site_;
    const dataset::Pyramid& pyramid_;
    const camera::View& view_;
    const Settings& settings_;
    const Surroundings& surroundings_;
    double lowest_m_;
    double highest_m_;
    double coarseness_;
    double pixel_per_m_;  ///< A pixel's size on the ground, for each metre of distance.
};

}  // namespace overfly::terrain
