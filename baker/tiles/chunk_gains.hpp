#pragma once

#include <array>
#include <vector>

#include "common/dataset/tile_header.hpp"
#include "common/jpeg2000/encoder.hpp"

namespace overfly::baker {

/// Estimates the error that each chunk of the `tile` made from `planes` removes, decoding no more
/// than its first few hundred bytes. `layer_errors` are the mean squares over the whole tile that
/// the encoder aimed at.
std::array<std::vector<dataset::ChunkInfo>, dataset::band_count> describe_chunks(
    const jpeg2000::EncodedTile& tile, const std::vector<Plane>& planes, Wavelet wavelet,
    const std::vector<double>& layer_errors);

}  // namespace overfly::baker
