#pragma once

#include "client/tracks/draping.hpp"

namespace overfly::tracks {

/// Adds triangles, three knots each, that cover what lies within an odd number of the rings. Each
/// lies in one triangle of the scene's mesh, and within the bounds.
void fill(const std::vector<Polyline>& rings, const geo::LatticeRect& bounds,
          const terrain::Scene& scene, std::vector<Knot>& triangles);

}  // namespace overfly::tracks
