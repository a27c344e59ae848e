#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

namespace overfly::dxt {

enum class Format {
    dxt1,        ///< Opaque, 8 bytes a block.
    dxt1_alpha,  ///< The same, but a texel with alpha below 128 becomes transparent black.
    dxt5,        ///< 8 bytes of interpolated alpha, then 8 bytes of colour.
};

/// A block is a square of this many texels a side, numbered row by row from the top.
constexpr int block_side = 4;
constexpr int block_texels = block_side * block_side;

constexpr int blocks_along(int texels) {
    return (texels + block_side - 1) / block_side;
}

constexpr std::size_t block_bytes(Format format) {
    return format == Format::dxt5 ? 16 : 8;
}

constexpr std::size_t encoded_bytes(int width, int height, Format format = Format::dxt1) {
    return block_bytes(format) * blocks_along(width) * blocks_along(height);
}

/// The colour part of a block, as it lies in memory. The endpoints are RGB565. If `first` is the
/// greater, or the format is DXT5, there are four colours; else three and transparent black.
struct ColourBlock {
    std::uint16_t first;
    std::uint16_t second;
    std::uint32_t indices;  ///< Two bits a texel, from the lowest.
};

/// Where red, green and blue lie in an endpoint.
constexpr std::array<int, 3> channel_bits{5, 6, 5};
constexpr std::array<int, 3> channel_shift{11, 5, 0};

constexpr int channel_code(std::uint16_t endpoint, int channel) {
    return (endpoint >> channel_shift[channel]) & ((1 << channel_bits[channel]) - 1);
}

/// Widens a 5- or 6-bit code to 8 bits by repeating its top bits.
constexpr int expand(int code, int bits) {
    return (code << (8 - bits)) | (code >> (2 * bits - 8));
}

/// One channel's value for each index. With three colours, the last repeats the midpoint.
constexpr std::array<int, 4> channel_palette(int first_code, int second_code, int bits,
                                             int colours) {
    const int a = expand(first_code, bits);
    const int b = expand(second_code, bits);
    if (colours == 3) return {a, b, (a + b) / 2, (a + b) / 2};
    return {a, b, (2 * a + b) / 3, (a + 2 * b) / 3};
}

/// DXT5's alpha for each index.
constexpr std::array<int, 8> alpha_palette(int first, int second) {
    std::array<int, 8> palette{first, second, 0, 0, 0, 0, 0, 255};
    const int steps = first > second ? 7 : 5;
    for (int i = 1; i < steps; ++i) palette[i + 1] = ((steps - i) * first + i * second) / steps;
    return palette;
}

}  // namespace overfly::dxt
