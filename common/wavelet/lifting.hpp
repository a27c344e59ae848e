#pragma once

#include "common/wavelet/transform.hpp"

namespace overfly::wavelet {

/// The vectorised kernels behind analyse() and synthesise(). Subbands are LL, HL, LH and HH.
void lift_forward(Wavelet wavelet, ConstView picture, const std::array<View, 4>& subbands);
void lift_inverse(Wavelet wavelet, const std::array<ConstView, 4>& subbands, View picture);

}  // namespace overfly::wavelet
