#pragma once

#include <vector>

#include "client/stream/tile.hpp"
#include "client/terrain/site.hpp"

namespace overfly::terrain {

/// Roughly where one pyramid has data, from the headers of its roots. Until they have all arrived,
/// that is all of its bounds. A ragged edge is known to within a cell.
class Footprint {
public:
    Footprint(const Site& site, dataset::Kind kind, const stream::TileSet& tiles);

    /// Whether it would be the same if it were made now.
    bool is_current(const dataset::Pyramid& pyramid, const stream::TileSet& tiles) const;

    const geo::LatticeRect& bounds() const { return bounds_; }
    double cell_px() const { return cell_px_; }
    /// How far the point is from the data. It is 0 wherever there may be any.
    double distance_px(geo::LatticePoint point) const;
    /// Whether there is data all over the rectangle, for certain.
    bool covers(const geo::LatticeRect& rect) const;
    /// About this many points of the data, spread along its edge.
    std::vector<geo::LatticePoint> edge_points(int count) const;

private:
    geo::LatticeRect bounds_;
    double cell_px_;
    bool has_roots_;
    /// In cells, from each cell to the nearest with any data, and to the nearest with any gap. Both
    /// are empty if there is no gap.
    Plane to_data_;
    Plane to_gap_;
};

}  // namespace overfly::terrain
