#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include "common/jpeg2000/codec.hpp"

namespace overfly::jpeg2000 {

struct Chunk {
    Bytes bytes;
    std::size_t payload_bytes = 0;  ///< Without the packets' headers.
};

struct EncodedTile {
    Bytes main_header;  ///< It depends on the wavelet and the counts of planes and layers alone.
    std::array<std::vector<Chunk>, 3> chunks;  ///< By band, then layer.

    /// The first `layer_count` layers of each band, or all. They point into this object.
    ChunkSet chunk_set(std::size_t layer_count = SIZE_MAX) const;
};

/// Encodes 512² planes, rounded to integers: red, green and blue within -128..383, or one plane of
/// heights within ±2^23, which needs the 5/3 wavelet. Each layer stops within one coding pass of
/// its mean squared error in `layer_errors`, which must fall; 0 takes all that is left.
EncodedTile encode(const std::vector<Plane>& planes, Wavelet wavelet,
                   const std::vector<double>& layer_errors);

}  // namespace overfly::jpeg2000
