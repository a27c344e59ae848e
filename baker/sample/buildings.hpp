#pragma once

#include "baker/sample/canvas.hpp"
#include "baker/sample/noise.hpp"

namespace overfly::sample {

/// A pitched roof with its ridge along the box. `tile_share` is the chance of clay over slate.
void build_house(Canvas& canvas, Random& random, const Box& box, float tile_share);

/// A workshop or store under a flat roof, in a paved yard.
void build_hall(Canvas& canvas, Random& random, const Box& box);

/// A cross-shaped church with a tower, on a square that fills the box.
void build_church(Canvas& canvas, const Box& square);

/// A jetty with boats moored on both sides, from `foot` on the shore.
void build_jetty(Canvas& canvas, Random& random, Point foot, Point offshore);

/// A football pitch inside a running track.
void build_sports_ground(Canvas& canvas, Point centre, Point along);

}  // namespace overfly::sample
