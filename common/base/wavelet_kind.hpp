#pragma once

#include <cstdint>

namespace overfly {

/// JPEG 2000's two wavelets: 5/3 for reversible tiles, 9/7 for lossy ones.
enum class Wavelet : std::uint8_t { le_gall_53, cdf_97 };

}  // namespace overfly
