#include "client/terrain/textures.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>

#include <glm/geometric.hpp>

#include "common/dxt/encoder.hpp"

namespace overfly::terrain {
namespace {

constexpr int level_count = 5;

/// Halves with the filter (-1, 9, 9, -1) / 16. It is about as sharp as the wavelet's low-pass, so
/// a tile's mipmaps look like the coarser tier that takes over from them; a box would be softer.
Image halved(const Image& image) {
    const int side = image.width();
    const int values = 4 * side;
    Image half(side / 2, side / 2);
    std::vector<std::int16_t> padded(values + 8);
    std::int16_t* __restrict sums = padded.data() + 4;
    const auto row = [&](int y) {
        return reinterpret_cast<const std::uint8_t*>(image.row(std::clamp(y, 0, side - 1)));
    };
    for (int y = 0; y < half.height(); ++y) {
        const std::array rows{row(2 * y - 1), row(2 * y), row(2 * y + 1), row(2 * y + 2)};
        for (int i = 0; i < values; ++i) {
            sums[i] =
                static_cast<std::int16_t>(9 * (rows[1][i] + rows[2][i]) - rows[0][i] - rows[3][i]);
        }
        std::copy_n(sums, 4, sums - 4);
        std::copy_n(sums + values - 4, 4, sums + values);
        auto* __restrict out = reinterpret_cast<std::uint8_t*>(half.row(y));
        for (int x = 0; x < side / 2; ++x) {
            for (int channel = 0; channel < 4; ++channel) {
                const std::int16_t* at = sums + 8 * x + channel;
                const int sum = 9 * (at[0] + at[4]) - at[-4] - at[8];
                out[4 * x + channel] =
                    static_cast<std::uint8_t>(std::clamp((sum + 128) >> 8, 0, 255));
            }
        }
    }
    return half;
}

template <typename T>
Bytes bytes_of(const Raster<T>& raster) {
    Bytes bytes(raster.size_bytes());
    std::memcpy(bytes.data(), raster.row(0), bytes.size());
    return bytes;
}

Raster<glm::vec2> halved(const Raster<glm::vec2>& normals) {
    Raster<glm::vec2> half(normals.width() / 2, normals.height() / 2);
    for (int y = 0; y < half.height(); ++y) {
        for (int x = 0; x < half.width(); ++x) {
            half.at(x, y) =
                0.25F * (normals.at(2 * x, 2 * y) + normals.at(2 * x + 1, 2 * y) +
                         normals.at(2 * x, 2 * y + 1) + normals.at(2 * x + 1, 2 * y + 1));
        }
    }
    return half;
}

Bytes companded(const Raster<glm::vec2>& normals) {
    Bytes bytes(2 * normals.values().size());
    std::uint8_t* __restrict out = bytes.data();
    const auto code = [](float part) {
        return static_cast<std::uint8_t>(128.5F +
                                         127 * std::copysign(std::sqrt(std::abs(part)), part));
    };
    for (const glm::vec2& normal : normals.values()) {
        *out++ = code(normal.x);
        *out++ = code(normal.y);
    }
    return bytes;
}

/// Each half of an RGTC2 block is coded as the alpha of DXT5 is.
Bytes packed(const Bytes& normals, int side) {
    constexpr std::size_t half = 8;
    Bytes blocks(dxt::encoded_bytes(side, side, dxt::Format::dxt5));
    Image part(side, side);
    for (const std::size_t axis : {0, 1}) {
        for (std::size_t i = 0; i < part.values().size(); ++i)
            part.values()[i].a = normals[2 * i + axis];
        const Bytes coded = dxt::encode(part, {dxt::Method::lsq3d, dxt::Format::dxt5});
        for (std::size_t at = 0; at < blocks.size(); at += 2 * half)
            std::copy_n(&coded[at], half, &blocks[at + axis * half]);
    }
    return blocks;
}

}  // namespace

Texture::Format texture_format(dataset::Kind kind, const Site& site, const Settings& settings) {
    using enum Texture::Format;
    if (kind == dataset::Kind::imagery) return settings.gpu_format == GpuFormat::dxt1 ? dxt1 : rgba;
    return textures_of(site, settings) == Textures::jpeg2000 ? normals : packed_normals;
}

std::size_t texture_bytes(Texture::Format format, int reduce) {
    using enum Texture::Format;
    const int bits = format == rgba             ? 32
                     : format == normals        ? 16
                     : format == packed_normals ? 8
                                                : 4;
    return static_cast<std::size_t>(drawn_side(reduce)) * drawn_side(reduce) * bits / 8 * 4 / 3;
}

Texture colour_texture(const Image& colours, Texture::Format format) {
    const bool compressed = format == Texture::Format::dxt1;
    Texture texture{format, colours.width()};
    Image smaller;
    for (int level = 0; level < level_count; ++level) {
        if (level > 0) smaller = halved(level == 1 ? colours : smaller);
        const Image& image = level == 0 ? colours : smaller;
        texture.levels.push_back(compressed ? dxt::encode(image) : bytes_of(image));
    }
    return texture;
}

Texture normal_texture(const Plane& heights, const SlopeFrames& frames, Texture::Format format,
                       bool coarse) {
    Texture texture{format, heights.width() / (coarse ? 2 : 1)};
    Raster<glm::vec2> normals = slopes_of(heights, frames);
    for (glm::vec2& slope : normals.values()) slope /= -std::sqrt(1 + glm::dot(slope, slope));
    for (int level = coarse ? 1 : 0; level < level_count; ++level) {
        if (level > 0) normals = halved(normals);
        Bytes& texels = texture.levels.emplace_back(companded(normals));
        if (format == Texture::Format::packed_normals) texels = packed(texels, normals.width());
    }
    return texture;
}

}  // namespace overfly::terrain
