#pragma once

#include <array>
#include <span>
#include <vector>

#include "common/base/raster.hpp"
#include "common/base/rect.hpp"

namespace overfly::codebook {

/// The share of a picture's pixels in each of 4×4×4 bins of colour.
using Histogram = std::array<float, 64>;

Histogram colour_histogram(const Image& image, const Rect& bounds);

/// The first of the nearest. There must be a centre.
int nearest_centre(std::span<const Histogram> centres, const Histogram& histogram);

/// Lloyd's k-means. It starts from `first_centres`, and adds the farthest samples until there are
/// `count`, or no sample differs from every centre.
std::vector<Histogram> cluster(std::span<const Histogram> samples, int count,
                               std::vector<Histogram> first_centres);

}  // namespace overfly::codebook
