#pragma once

#include <vector>

#include "client/terrain/lattice_map.hpp"

namespace overfly::terrain {

/// Where one dataset lies on the common grid. It is thread-safe.
struct LayerPlace {
    /// For a dataset whose own grid is the common one.
    explicit LayerPlace(const Site& site);
    /// Throws Error.
    LayerPlace(const SharedManifest& common, const SharedManifest& own);

    /// Whether the dataset may come within `margin_m` of a rectangle of the common lattice. Only
    /// then can `to_layer` be trusted there, as a projection folds over far from its centre.
    bool reaches(const geo::LatticeRect& rect, double margin_m = 0) const;
    /// The nearest point of `areas`.
    geo::LatticePoint nearest(geo::LatticePoint point) const;
    double distance_m(geo::LatticePoint a, geo::LatticePoint b) const;

    LatticeMap to_layer;
    LatticeMap to_common;
    /// Around the dataset, on the common lattice. There are two if it lies across that one's ends.
    std::vector<geo::LatticeRect> areas;
    /// Site::bounds() of each kind, on the dataset's own lattice.
    std::array<geo::LatticeRect, 2> bounds;
    /// At the dataset's middle: the longer side of its pixels, and both sides of the common ones.
    double pixel_m = 1;
    glm::dvec2 common_pixel_m{1};
};

}  // namespace overfly::terrain
