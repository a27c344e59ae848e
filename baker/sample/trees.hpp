#pragma once

#include "baker/sample/canvas.hpp"
#include "baker/sample/cover.hpp"

namespace overfly::sample {

/// One broadleaf tree. At a `scale` of 1 it is full-grown; at 0.3 it is a bush.
void plant_broadleaf(Canvas& canvas, Random& random, Point point, float scale);

/// Plants the forest, and the trees of river banks, copses, fields and gardens, on ground that is
/// free.
void plant_trees(Canvas& canvas, const Cover& cover, const Noise& noise, const Plane& heights_m,
                 std::uint32_t seed);

}  // namespace overfly::sample
