#pragma once

#include "baker/sample/canvas.hpp"
#include "baker/sample/cover.hpp"
#include "baker/sample/parcels.hpp"

namespace overfly::sample {

/// Farms the land that water, roads and gardens have left: a crop for each plot that they and the
/// boundaries enclose, with tracks, hedges, orchards and barns.
void farm_land(Canvas& canvas, const Cover& cover, const Noise& noise,
               const std::vector<Boundary>& boundaries, std::uint32_t seed);

}  // namespace overfly::sample
