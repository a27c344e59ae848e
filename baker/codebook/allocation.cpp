#include "baker/codebook/allocation.hpp"

#include <algorithm>

namespace overfly::codebook {
namespace {

/// In squared grey levels. A bit that removes less is better saved.
constexpr float least_error_per_bit = 0.25F;

struct Step {
    float error_per_bit;
    int block;
    int from;
    int to;
};

void add_hull(std::span<const Offer> offers, int block, std::vector<Step>& steps) {
    float limit = std::numeric_limits<float>::infinity();
    for (int at = 0;;) {
        Step best{least_error_per_bit, block, at, at};
        for (int next = 1; next < std::ssize(offers); ++next) {
            const auto bits = static_cast<float>(offers[next].bits - offers[at].bits);
            const float removed = offers[at].error - offers[next].error;
            if (bits > 0 && removed > best.error_per_bit * bits)
                best = {removed / bits, block, at, next};
        }
        if (best.to == at) return;
        // Rounding must not put a block's steps out of order.
        limit = best.error_per_bit = std::min(best.error_per_bit, limit);
        steps.push_back(best);
        at = best.to;
    }
}

}  // namespace

Allocation allocate(std::span<const Offer> offers, int per_block, int budget_bits) {
    const int block_count = static_cast<int>(offers.size()) / per_block;
    Allocation result{std::vector<int>(block_count)};
    std::vector<Step> steps;
    for (int block = 0; block < block_count; ++block)
        add_hull(offers.subspan(block * per_block, per_block), block, steps);
    std::ranges::stable_sort(steps, std::greater{}, &Step::error_per_bit);

    for (const Step& step : steps) {
        if (result.picks[step.block] != step.from) continue;
        const Offer* own = &offers[step.block * per_block];
        const int bits = own[step.to].bits - own[step.from].bits;
        if (result.bits + bits > budget_bits) {
            result.error_per_bit = std::max(result.error_per_bit, step.error_per_bit);
            continue;
        }
        result.bits += bits;
        result.picks[step.block] = step.to;
    }
    for (int block = 0; block < block_count; ++block)
        result.error += offers[block * per_block + result.picks[block]].error;
    return result;
}

}  // namespace overfly::codebook
