#pragma once

#include "common/base/raster.hpp"

namespace overfly::picture {

/// The mean squared difference of red, green and blue. Throws Error if the sizes differ.
double mean_squared_error(const Image& a, const Image& b);

/// Decibels against a peak of 255; infinite for no error.
double psnr_db(double mean_squared_error);
double psnr_db(const Image& a, const Image& b);

}  // namespace overfly::picture
