#pragma once

#include "baker/codebook/texel_fit.hpp"

namespace overfly::codebook {

/// The fit's texels in DXT1: cluster fit first, then indices and endpoints are moved to lower the
/// error of the filtered samples, which shifts DXT1's noise to where the filter hides it.
Bytes compress(const TexelFit& fit);

/// Roughly what DXT1 would make of these texels.
ColourPlane after_dxt(const ColourPlane& texels);

}  // namespace overfly::codebook
