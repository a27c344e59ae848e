#pragma once

#include <array>
#include <cmath>
#include <span>

#include "common/codebook/colour.hpp"
#include "common/codebook/level.hpp"

namespace overfly::codebook {

constexpr int error_block_side = 8;
constexpr int error_block_samples = error_block_side * error_block_side;
constexpr int max_index_bits = 5;
/// Records are addressed by 16 bits, in steps of 16 bits.
constexpr int max_error_map_bits = 16 << 16;

/// A block's two endpoints lie either side of a midpoint, and are stored as six fields: the
/// distance, the hue of the line (orange, green), and the midpoint (grey, orange, green).
using EndpointFields = std::array<int, 6>;
constexpr int max_length_code = 31;

/// The bits of each field, by the precision in the block's header. They sum to 5 · precision.
inline constexpr std::array<EndpointFields, 7> field_bits{{{0, 0, 0, 0, 0, 0},
                                                           {5, 0, 0, 0, 0, 0},
                                                           {5, 3, 2, 0, 0, 0},
                                                           {5, 3, 2, 0, 3, 2},
                                                           {5, 3, 3, 3, 3, 3},
                                                           {5, 4, 4, 4, 4, 4},
                                                           {5, 5, 5, 5, 5, 5}}};
constexpr int precision_count = field_bits.size();

constexpr Colour orange_axis{1, 0, -1, 0};
constexpr Colour green_axis{-0.5F, 1, -0.5F, 0};
constexpr float hue_step = 0.09F;

/// What a signed field stands for: steps widen away from zero.
inline float expand_field(int code) {
    return static_cast<float>(code) * (0.85F + 0.15F * static_cast<float>(std::abs(code)));
}

/// Where an index lies between the endpoints, from −1 to 1. Errors crowd near the middle, and so
/// do these.
inline float index_position(int index, int index_bits) {
    const float even = static_cast<float>(2 * index + 1) / static_cast<float>(1 << index_bits) - 1;
    return even * (0.7F + 0.3F * even * even);
}

/// Each sample gets midpoint() + index_position() · length() · direction().
struct ErrorBlock {
    int index_bits = 0;
    int precision = 0;
    EndpointFields fields{};
    std::array<std::uint8_t, error_block_samples> indices{};

    float length() const { return std::exp2(static_cast<float>(fields[0]) / 4); }
    float grey_step() const { return 1 + length() / 16; }
    Colour direction() const {
        return grey(1) + hue_step * (expand_field(fields[1]) * orange_axis +
                                     expand_field(fields[2]) * green_axis);
    }
    Colour midpoint() const {
        return grey(expand_field(fields[3]) * grey_step()) + expand_field(fields[4]) * orange_axis +
               expand_field(fields[5]) * green_axis;
    }
    bool operator==(const ErrorBlock&) const = default;
};

constexpr int error_record_bits(int index_bits, int precision) {
    return error_block_samples * index_bits + 5 * precision;
}

/// The words that a map has before its records: a 6-bit header a block, an address for every eight.
constexpr int error_directory_words(int block_count) {
    return (block_count + 7) / 8 * 2;
}

/// Blocks go row by row. Their records, padding included, must not pass max_error_map_bits.
ErrorMap pack_error_map(std::span<const ErrorBlock> blocks);

/// The blocks that cover a level's `area`. Safe on untrusted input; throws Error.
std::vector<ErrorBlock> unpack_error_map(const ErrorMap& map, const Rect& area);

}  // namespace overfly::codebook
