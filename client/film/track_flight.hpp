#pragma once

#include <span>

#include "client/camera/ground.hpp"
#include "client/film/path.hpp"

namespace overfly::film {

/// A flight of 10 s to two minutes that follows a line from behind and above, from its first point
/// on the data to its last. It takes hairpins as gentle curves, and climbs to see over ridges.
/// Throws Error if the line does not run over the data.
Path fly_along(std::span<const geo::Place> line, const camera::Ground& ground);

}  // namespace overfly::film
