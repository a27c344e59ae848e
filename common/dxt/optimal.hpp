#pragma once

#include "common/dxt/block_run.hpp"

namespace overfly::dxt {

/// Replaces the colour part of each block of the run, which must hold a valid encoding, by one of
/// the least possible error. The better the start, the shorter the search. docs/dxt.md has the
/// proof.
void make_colours_optimal(const BlockRun& run);

}  // namespace overfly::dxt
