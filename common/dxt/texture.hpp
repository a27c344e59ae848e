#pragma once

#include <vector>

#include "common/dxt/encoder.hpp"

namespace overfly::dxt {

/// An encoded image, with any number of its mipmaps.
struct Texture {
    Format format = Format::dxt1;
    int width = 0;
    int height = 0;
    std::vector<Bytes> levels;  ///< The full size first.

    bool operator==(const Texture&) const = default;
};

/// A side's length at a level: halved and rounded down each time, as OpenGL and Direct3D have it.
int side_at_level(int side, int level);

/// The number of levels from the full size down to 1x1.
int full_level_count(int width, int height);

/// The next level of a non-empty image. Each texel is the mean over its area, so that an odd side
/// neither loses a row nor shifts. With `weigh_by_alpha`, hidden colours do not bleed into it.
Image next_mipmap(const Image& image, bool weigh_by_alpha);

enum class Mipmaps { none, all };

/// The image must not be empty.
Texture encode_texture(const Image& image, const EncodeOptions& options, Mipmaps mipmaps);

/// Throws Error if the texture has no such level.
Image decode_level(const Texture& texture, int level);

/// The smallest format that keeps an image's alpha: none, all or nothing, or shades of it.
Format format_for(const Image& image);

}  // namespace overfly::dxt
