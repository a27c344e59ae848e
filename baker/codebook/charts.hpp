#pragma once

#include "baker/codebook/draft.hpp"

namespace overfly::codebook {

/// Links a draft's blocks to the public pages, then grows its private codebook chart by chart
/// (after Wang, Wexler, Ofek and Hoppe, 2008). Each block's match list votes for the charts that
/// hold its matches, and the winner stays if the level, at the same size, is the better for it.
/// The quick search gives up early where the lists show no hope of getting below `error_to_beat`.
void find_repeats(Draft& draft, double error_to_beat);

}  // namespace overfly::codebook
