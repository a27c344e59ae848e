#include "common/dxt/texture.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "common/base/error.hpp"
#include "common/dxt/decoder.hpp"

namespace overfly::dxt {
namespace {

/// The texels of one side that a texel of the next level covers.
struct Footprint {
    int first;
    int count;
    std::array<float, 3> shares;
};

Footprint footprint(int index, int side) {
    if (side == 1) return {0, 1, {1}};
    if (side % 2 == 0) return {2 * index, 2, {0.5F, 0.5F}};
    const int half = side / 2;
    const float unit = 1.0F / side;
    return {2 * index, 3, {(half - index) * unit, half * unit, (index + 1) * unit}};
}

Rgba mean_over(const Image& image, const Footprint& across, const Footprint& down,
               bool weigh_by_alpha) {
    float r = 0, g = 0, b = 0, alpha = 0, total = 0;
    for (int y = 0; y < down.count; ++y) {
        for (int x = 0; x < across.count; ++x) {
            const Rgba texel = image.at(across.first + x, down.first + y);
            const float share = across.shares[x] * down.shares[y];
            // The trace of weight gives a wholly transparent texel the plain mean.
            const float weight = weigh_by_alpha ? share * (texel.a + 1e-4F) : share;
            r += weight * texel.r;
            g += weight * texel.g;
            b += weight * texel.b;
            alpha += share * texel.a;
            total += weight;
        }
    }
    // Halves round to even, or every level would be brighter than the last.
    const auto byte = [](float value) { return static_cast<std::uint8_t>(std::lrint(value)); };
    return {byte(r / total), byte(g / total), byte(b / total), byte(alpha)};
}

}  // namespace

int side_at_level(int side, int level) {
    return std::max(side >> level, 1);
}

int full_level_count(int width, int height) {
    return std::bit_width(static_cast<unsigned>(std::max(width, height)));
}

Image next_mipmap(const Image& image, bool weigh_by_alpha) {
    assert(!image.empty());
    Image next(side_at_level(image.width(), 1), side_at_level(image.height(), 1));
    for (int y = 0; y < next.height(); ++y) {
        const Footprint down = footprint(y, image.height());
        for (int x = 0; x < next.width(); ++x)
            next.at(x, y) = mean_over(image, footprint(x, image.width()), down, weigh_by_alpha);
    }
    return next;
}

Texture encode_texture(const Image& image, const EncodeOptions& options, Mipmaps mipmaps) {
    assert(!image.empty());
    Texture texture{options.format, image.width(), image.height(), {}};
    texture.levels.push_back(encode(image, options));
    const int count = mipmaps == Mipmaps::all ? full_level_count(image.width(), image.height()) : 1;
    Image smaller;
    for (int level = 1; level < count; ++level) {
        smaller = next_mipmap(level == 1 ? image : smaller, options.format != Format::dxt1);
        texture.levels.push_back(encode(smaller, options));
    }
    return texture;
}

Image decode_level(const Texture& texture, int level) {
    if (level < 0 || level >= std::ssize(texture.levels))
        throw Error("there is no level {}; the last is {}", level, std::ssize(texture.levels) - 1);
    return decode(texture.levels[level], side_at_level(texture.width, level),
                  side_at_level(texture.height, level), texture.format);
}

Format format_for(const Image& image) {
    Format format = Format::dxt1;
    for (const Rgba texel : image.values()) {
        if (texel.a == 255) continue;
        if (texel.a != 0) return Format::dxt5;
        format = Format::dxt1_alpha;
    }
    return format;
}

}  // namespace overfly::dxt
