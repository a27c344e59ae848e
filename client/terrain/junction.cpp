#include "client/terrain/junction.hpp"

#include <algorithm>
#include <cmath>

namespace overfly::terrain {

void join_next_tiles(Wavelet wavelet, int level, wavelet::ConstView low, const NextLows& next,
                     wavelet::ConstView weights, float slack, wavelet::View across,
                     wavelet::View down) {
    const float share = wavelet::edge_detail_share(wavelet, level);
    const auto mend = [&](wavelet::View details, int x, int y, float next_low) {
        const float weight = weights.origin ? weights.row(y)[x] : 1;
        const float expected = share * (next_low - low.row(y)[x]);
        float& detail = details.row(y)[x];
        // A coefficient that is well above the slack has arrived, and is right as it is.
        const float doubt = std::max(weight * slack - std::abs(detail), 0.F);
        detail += (1 - weight) * expected + std::clamp(weight * expected - detail, -doubt, doubt);
    };
    for (int y = 0; next.right && y < low.height; ++y)
        mend(across, low.width - 1, y, next.right[y]);
    for (int x = 0; next.below && x < low.width; ++x) mend(down, x, low.height - 1, next.below[x]);
}

}  // namespace overfly::terrain
