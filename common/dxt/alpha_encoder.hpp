#pragma once

#include "common/dxt/block_run.hpp"

namespace overfly::dxt {

/// Writes the alpha part of each DXT5 block of the run. Method::optimal finds the least squared
/// error. The others try endpoints around the block's range, which keeps any two values exact.
void encode_alpha(const BlockRun& run);

}  // namespace overfly::dxt
