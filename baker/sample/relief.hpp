#pragma once

#include "baker/sample/valley.hpp"

namespace overfly::sample {

/// Raises mountains round the valley and erodes them, from a coarse grid to one of `size` cells.
Plane raise_relief(const Valley& valley, const Noise& noise, int size, std::uint32_t seed);

/// Height within the tilted and folded beds of rock: constant along one bed.
float bed_height_m(const Noise& noise, Point point, float height_m);

}  // namespace overfly::sample
