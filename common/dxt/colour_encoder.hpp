#pragma once

#include "common/dxt/block_run.hpp"

namespace overfly::dxt {

/// Writes the colour part of each block of the run, with one block in each vector lane.
/// For Method::optimal, this is only the encoding that its search starts from.
void encode_colours(const BlockRun& run);

}  // namespace overfly::dxt
