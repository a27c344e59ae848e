#pragma once

#include "common/dxt/encoder.hpp"

namespace overfly::dxt {

/// One thread's piece of work: the blocks from `begin` up to `end`, counted row by row.
struct BlockRun {
    const Image& image;
    const EncodeOptions& options;  ///< With the instruction set resolved.
    std::size_t begin;
    std::size_t end;
    std::uint8_t* encoded;  ///< Of the whole image.

    std::uint8_t* block(std::size_t index) const {
        return encoded + index * block_bytes(options.format);
    }
    std::uint8_t* colour_part(std::size_t index) const {
        return block(index + 1) - sizeof(ColourBlock);
    }
};

struct BlockTexels {
    std::array<Rgba, block_texels> texels{};
    std::uint32_t inside = 0;  ///< A bit for each texel that lies in the image.
};

BlockTexels read_block(const Image& image, std::size_t index);

/// With Format::dxt1_alpha, a texel of less alpha than this is transparent.
constexpr int least_opaque_alpha = 128;

}  // namespace overfly::dxt
