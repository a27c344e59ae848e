#pragma once

#include "baker/sample/valley.hpp"

namespace overfly::sample {

struct Boundary {
    Path path;
    float parted_m2;  ///< The area it divides: the larger, the older the boundary.
};

/// Divides the valley into parcels, as generations of heirs would: by cutting each piece in two,
/// along or across the valley's side. The boundaries meet in T-junctions.
std::vector<Boundary> divide_land(const Valley& valley, const Noise& noise, std::uint32_t seed);

}  // namespace overfly::sample
