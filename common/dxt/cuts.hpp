#pragma once

#include <cstdint>
#include <vector>

namespace overfly::dxt {

/// A way to cut 16 ordered texels into four clusters: where the last three start. With three
/// colours the second cluster is empty.
struct Cut {
    std::uint8_t second, third, fourth;
};

/// Cuts that leave the same clusters empty, and of which no two are neighbours.
///
/// Rounding to RGB565 costs thirty times as much as least squares, and often prefers a neighbour of
/// the best cut, or one that uses fewer entries. So cluster fit rounds the best cut of each family.
using CutFamily = std::vector<Cut>;

/// Every cut for a palette of 3 or 4 colours that uses at least two clusters, each in one family.
const std::vector<CutFamily>& cut_families(int colours);

}  // namespace overfly::dxt
