#pragma once

#include <vector>

#include "common/dxt/encoder.hpp"

namespace overfly::dxt {

/// Like a photograph: gradients, grain and edges, from nearly flat to harsh. Opaque.
Image photo_like(int width, int height, unsigned seed);

/// Every byte random, alpha too.
Image noise(int width, int height, unsigned seed);

/// One row of blocks that strain an encoder: flat, two colours, corners of the colour cube, one
/// outlier, and one channel varying alone. Opaque.
Image awkward_blocks(int count, unsigned seed);

/// With about a third of the texels transparent, and their colours random.
Image with_holes(Image image, unsigned seed);

/// Each block's weighted squared colour error once decoded, over the texels that stay visible.
std::vector<int> block_errors(const Image& image, ByteSpan blocks, const EncodeOptions& options);
std::vector<int> block_errors(const Image& image, const EncodeOptions& options);
double total_error(const Image& image, const EncodeOptions& options);

Image round_trip(const Image& image, const EncodeOptions& options);

/// The largest difference in any of the four channels.
int largest_difference(const Image& a, const Image& b);

constexpr std::array<Format, 3> all_formats{Format::dxt1, Format::dxt1_alpha, Format::dxt5};

}  // namespace overfly::dxt
