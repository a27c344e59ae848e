#pragma once

#include "client/queries/query.hpp"

namespace overfly::queries {

/// How far one layer lies above another where both have heights.
struct OverlapOffset {
    double median_m = 0;
    /// Half of the differences lie within this of the median.
    double spread_m = 0;
};

/// From about 256 × 256 samples over the overlap, with both layers' offsets. Both must have
/// heights. The query fails if they have none in common.
void ask_overlap_offset(Answer<OverlapOffset>& answer, Queries& queries,
                        const engine::LayerState& upper, const engine::LayerState& lower);

/// Around the part of `from` that lies over `to`, on the lattice of `to`. It may be empty.
geo::LatticeRect overlap_on(const terrain::Site& to, const terrain::Site& from,
                            const geo::LatticeRect& area);

}  // namespace overfly::queries
