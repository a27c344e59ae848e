#pragma once

#include <array>

#include "common/base/raster.hpp"

namespace overfly::render {

// What the ground's shader and the legend must agree on.

/// Every so many contours, one is an index contour, and heavier.
constexpr int index_contour_step = 5;

struct SlopeClass {
    float from_deg;
    Rgba colour;
};

/// Fine steps at the foot for builders and drainage, and those of avalanche maps from 30° up.
constexpr std::array slope_classes{
    SlopeClass{0, {236, 242, 238, 255}},  SlopeClass{2, {178, 220, 214, 255}},
    SlopeClass{5, {120, 190, 170, 255}},  SlopeClass{10, {140, 196, 104, 255}},
    SlopeClass{20, {200, 220, 100, 255}}, SlopeClass{30, {250, 214, 60, 255}},
    SlopeClass{35, {244, 140, 44, 255}},  SlopeClass{40, {216, 52, 56, 255}},
    SlopeClass{45, {140, 62, 160, 255}}};

}  // namespace overfly::render
