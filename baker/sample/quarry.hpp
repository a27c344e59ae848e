#pragma once

#include "baker/sample/landscape.hpp"

namespace overfly::sample {

/// Opens a small quarry at the foot of the valley's west side.
void dig_quarry(Landscape& valley, std::uint32_t seed);

/// A later and finer survey of the ground around that quarry, which has grown, and has heaped its
/// spoil in front of it. The valley must have its quarry.
Landscape survey_quarry(const Landscape& valley, std::uint32_t seed);

}  // namespace overfly::sample
