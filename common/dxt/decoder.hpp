#pragma once

#include "common/base/bytes.hpp"
#include "common/base/raster.hpp"
#include "common/dxt/format.hpp"

namespace overfly::dxt {

/// Widens the endpoints to 8 bits, interpolates, and rounds down. The transparent index gives
/// opaque black in Format::dxt1, as in OpenGL. Safe on untrusted input: throws Error unless
/// `blocks` has the length that the size calls for.
Image decode(ByteSpan blocks, int width, int height, Format format = Format::dxt1);

}  // namespace overfly::dxt
