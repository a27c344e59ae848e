#pragma once

#include "common/base/bytes.hpp"
#include "common/base/raster.hpp"
#include "common/dxt/format.hpp"

// Debian's DXT encoders, on the calling thread, with the same block order as dxt::encode.
namespace overfly::testing {

/// In its high-quality mode. Not for Format::dxt1_alpha, which it lacks.
Bytes encode_with_stb(const Image& image, dxt::Format format = dxt::Format::dxt1);

enum class SquishFit { range, cluster, iterative_cluster };

/// With uniform weights.
Bytes encode_with_squish(const Image& image, SquishFit fit, dxt::Format format = dxt::Format::dxt1);

Image decode_with_squish(ByteSpan blocks, int width, int height, dxt::Format format);

/// All that a program of stb_image and stb_dxt does: from a picture file, whose sides are multiples
/// of 4, to a file of DXT1 blocks. Throws Error.
void encode_file_with_stb(const std::string& input, const std::string& output, bool high_quality);

}  // namespace overfly::testing
