#pragma once

#include <vector>

#include "common/base/raster.hpp"
#include "common/region/affine.hpp"

namespace overfly::analysis {

/// Its last corner joins its first. It may run either way round.
using Ring = std::vector<region::Point>;

/// The first ring is the outline, and the others are holes. No two edges cross.
struct Polygon {
    std::vector<Ring> rings;

    region::Box bounds() const;
    double area() const;
    /// Whether it breaks that rule. It takes time in the square of its corners.
    bool has_crossing_edges() const;
};

/// For each sample of a window, the share of its cell that lies within both the polygon and `clip`.
/// Sample i lies on i·spacing, in the middle of its cell. The window's cells must cover `clip`.
Raster<double> coverage(const Polygon& polygon, const region::Box& clip, const Rect& window,
                        double spacing);

}  // namespace overfly::analysis
