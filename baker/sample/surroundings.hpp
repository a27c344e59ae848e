#pragma once

#include "baker/sample/landscape.hpp"

namespace overfly::sample {

/// Coarse mountains, fifteen times as wide as the valley, which lies in their middle. Along its
/// edge they go on from its heights and its colours.
Landscape generate_surroundings(const Landscape& valley, std::uint32_t seed);

}  // namespace overfly::sample
