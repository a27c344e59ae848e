#pragma once

#include "common/base/raster.hpp"

namespace overfly::bench {

/// The paper's IR = |M ∩ D| / |M|, averaged over sample blocks. M is the 50 regions that the KLT
/// tracker finds most alike, when it tries every region from the best of 12 angles. D is the 500
/// nearest by descriptor.
struct Accuracy {
    double gray_split_rotate = 0;
    double histogram = 0;  ///< 16 buckets: four for each colour channel, and four of orientation.
};

Accuracy descriptor_accuracy(const Image& image);

}  // namespace overfly::bench
