#pragma once

#include <cstdint>
#include <vector>

#include "common/base/raster.hpp"

namespace overfly::sample {

/// Where each cell's water goes. Cells are numbered row by row.
struct Drainage {
    std::vector<int> receivers;       ///< A lower neighbour, or the cell itself if it has none.
    std::vector<int> upstream_first;  ///< Every cell, each before its receiver.
    Plane areas_m2;                   ///< Of all the ground that drains through the cell.
};

/// Draws each receiver by lot, the steeper the likelier, after Fairfield and Leymarie's Rho8.
/// Always taking the steepest would line the valleys up with the grid.
Drainage route_water(const Plane& heights_m, std::uint32_t seed);

/// Raises every hollow until it spills toward the edge (Barnes's priority flood).
void fill_hollows(Plane& heights_m);

}  // namespace overfly::sample
