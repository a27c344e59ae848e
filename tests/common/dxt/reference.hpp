#pragma once

#include "common/dxt/encoder.hpp"

namespace overfly::dxt {

/// The squared error that a method reaches on an opaque image of whole blocks, by a plain version
/// of it: one block at a time, in doubles, with no shortcut, and none of the encoder's code.
/// Not for Method::optimal, whose reference is brute force.
double reference_error(const Image& image, Method method, int kmeans_iterations = 5);

}  // namespace overfly::dxt
