#pragma once

#include "common/dxt/exact_block.hpp"

namespace overfly::dxt {

/// Improves `best` with palettes of 3 or 4 colours. Returns true if none of them can beat it any
/// more, or false if `work_limit`, about a unit for each node of the search, ran out first.
///
/// This branches on the texels' indices, and bounds by least squares. It is quick exactly where
/// the search over endpoints is slow: in blocks whose colours lie far from any line. It is hopeless
/// in smooth blocks, where the error is mostly that of the RGB565 grid.
bool search_indices(const ExactBlock& block, int colours, std::int64_t work_limit,
                    RatedPalette& best);

}  // namespace overfly::dxt
