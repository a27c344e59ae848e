#pragma once

#include "baker/sample/noise.hpp"
#include "common/base/raster.hpp"

namespace overfly::sample {

constexpr float lake_level_m = 920;

/// The composition that erosion works round: a valley that opens to the south and forks to the
/// north, and a lake. Distances are negative inside.
struct Valley {
    Path main_axis;  ///< Downstream, as is the side axis.
    Path side_axis;
    Plane floor_distance_m;
    Plane lake_distance_m;
    Plane floor_heights_m;
};

Valley plan_valley(const Noise& noise);

}  // namespace overfly::sample
