#pragma once

#include <limits>
#include <span>
#include <vector>

namespace overfly::codebook {

/// One way to code a block. By default it is not on offer.
struct Offer {
    float error = std::numeric_limits<float>::infinity();
    int bits = 0;
};

struct Allocation {
    std::vector<int> picks;  ///< For each block, which of its offers.
    double error = 0;
    int bits = 0;
    /// The error that one more bit would have removed: Lagrange's multiplier.
    float error_per_bit = 0;
};

/// Spends at most `budget_bits` where they remove most error, along each block's convex hull.
/// `offers` has `per_block` for each block, of which the first costs nothing.
Allocation allocate(std::span<const Offer> offers, int per_block, int budget_bits);

}  // namespace overfly::codebook
