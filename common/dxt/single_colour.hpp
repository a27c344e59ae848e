#pragma once

#include <array>
#include <cstdint>

namespace overfly::dxt {

/// For each 8-bit value, the two endpoint codes (first | second << 8) whose first interpolated
/// entry comes nearest to it. 256 entries for four colours are followed by 256 for three.
using SingleColourTable = std::array<std::int32_t, 512>;

/// For a channel of 5 or 6 bits.
const SingleColourTable& single_colour_table(int bits);

}  // namespace overfly::dxt
