#pragma once

#include <array>
#include <cmath>
#include <span>

#include "common/codebook/level.hpp"

namespace overfly::codebook {

/// Where a block's detail comes from.
enum class Source : std::uint8_t {
    base,           ///< It has none.
    patch,          ///< An upright square of the private codebook, made for this block.
    private_match,  ///< An affine image of part of the private codebook.
    public_match,   ///< An affine image of part of a public page.
};
constexpr int source_count = 4;

/// From a block's first sample to its centre.
constexpr float block_radius = (block_side - 1) / 2.0F;
constexpr float max_matrix_term = 127 / 96.0F;
constexpr float min_gain = 5 / 16.0F;
constexpr float max_gain = 20 / 16.0F;

/// Takes an offset from a block's centre to a position in texels.
struct Affine {
    float x = 0;
    float y = 0;
    std::array<float, 4> matrix{1, 0, 0, 1};  ///< Row by row.

    float x_at(float dx, float dy) const { return x + matrix[0] * dx + matrix[1] * dy; }
    float y_at(float dx, float dy) const { return y + matrix[2] * dx + matrix[3] * dy; }
    /// How far the block's samples lie from its centre at most.
    float reach_x() const { return block_radius * (std::abs(matrix[0]) + std::abs(matrix[1])); }
    float reach_y() const { return block_radius * (std::abs(matrix[2]) + std::abs(matrix[3])); }
    /// Whether filtering reads no texel outside `texels`.
    bool stays_in(const Rect& texels) const;
    bool operator==(const Affine&) const = default;
};

/// A block adds gain · (texel − neutral_grey) to the base.
struct Transform {
    Source source = Source::base;
    int page = 0;
    Affine affine;
    float gain = 1;

    bool operator==(const Transform&) const = default;
};

/// For a patch of 4, 8, 12 or 16 texels a side, with its first texel at (left, top).
Transform patch_transform(int left, int top, int side);

/// The nearest that a match can store, moved if need be so that it stays in `texels`, which must
/// have a page's size or more.
Affine storable(Affine affine, const Rect& texels);
float storable_gain(float gain);

/// What a block adds to a transform map.
constexpr int record_bits(Source source) {
    return source == Source::base ? 0 : source == Source::patch ? 32 : 64;
}

/// The words that a map has before its records.
constexpr int transform_directory_words(int block_count) {
    return (block_count + 7) / 8;
}

/// Blocks go row by row. Matches must be storable.
Words pack_transforms(std::span<const Transform> transforms);

/// One for each block. Safe on untrusted input: throws Error unless every record is there and
/// stays within its codebook.
std::vector<Transform> unpack_transforms(const Level& level);

/// The public pages that a level draws from, in rising order.
std::vector<int> pages_needed(const Level& level);

}  // namespace overfly::codebook
