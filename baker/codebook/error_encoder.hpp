#pragma once

#include "baker/codebook/planes.hpp"

namespace overfly::codebook {

/// The error map of at most `budget_bits` that removes most of `residual`'s weighted square. Each
/// block gets the index bits and the endpoint precision that it earns; with `two_index_bits`, as in
/// the paper, it gets two or none.
ErrorMap encode_errors(const ColourPlane& residual, const Plane& weights, int budget_bits,
                       bool two_index_bits);

}  // namespace overfly::codebook
