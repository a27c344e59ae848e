#include "client/terrain/textures.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>

#include <glm/geometric.hpp>
#include <glm/matrix.hpp>

#include "common/dxt/encoder.hpp"

namespace overfly::terrain {
namespace {

constexpr int level_count = 5;
constexpr int frame_cells = 8;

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

Raster<glm::vec2> normals_of(const Plane& heights, const SlopeFrames& frames) {
    const int side = heights.width();
    const float cell = static_cast<float>(side - 2 * apron) / frame_cells;
    const auto locate = [&](int at) {
        const float position =
            std::clamp(static_cast<float>(at - apron) / cell, 0.F, frame_cells - 1e-3F);
        return std::pair{static_cast<int>(position), position - std::floor(position)};
    };
    Raster<glm::vec2> normals(side, side);
    for (int y = 0; y < side; ++y) {
        const auto [j, t] = locate(y);
        std::array<glm::mat2, frame_cells + 1> along;
        for (int i = 0; i <= frame_cells; ++i) {
            along[i] = frames[j * (frame_cells + 1) + i] * (1 - t) +
                       frames[(j + 1) * (frame_cells + 1) + i] * t;
        }
        const int row = std::clamp(y, 1, side - 2);
        for (int x = 0; x < side; ++x) {
            const auto [i, s] = locate(x);
            const int column = std::clamp(x, 1, side - 2);
            const glm::vec2 rise(heights.at(column + 1, row) - heights.at(column - 1, row),
                                 heights.at(column, row + 1) - heights.at(column, row - 1));
            const glm::vec2 slope =
                0.5F * ((1 - s) * (along[i] * rise) + s * (along[i + 1] * rise));
            normals.at(x, y) = -slope / std::sqrt(1 + glm::dot(slope, slope));
        }
    }
    return normals;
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
    return static_cast<std::size_t>(page_side(reduce)) * page_side(reduce) * bits / 8 * 4 / 3;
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

SlopeFrames slope_frames(const Site& site, const geo::LatticeRect& area, int reduce) {
    const double spacing = (area.u1 - area.u0) / (dataset::tile_size >> reduce);
    const double step_m = site.manifest().heights->step_m;
    SlopeFrames frames;
    for (int j = 0; j <= frame_cells; ++j) {
        for (int i = 0; i <= frame_cells; ++i) {
            const glm::dmat2 steps =
                site.pixel_steps_m(area.at(1.0 * i / frame_cells, 1.0 * j / frame_cells)) * spacing;
            // At a pole a row of pixels has no length, and its slope no meaning.
            const double longest = std::max(glm::length(steps[0]), glm::length(steps[1]));
            const bool sound = std::abs(glm::determinant(steps)) > 0.01 * longest * longest;
            frames[j * (frame_cells + 1) + i] =
                sound ? glm::mat2(glm::transpose(glm::inverse(steps)) * step_m) : glm::mat2(0);
        }
    }
    return frames;
}

Texture normal_texture(const Plane& heights, const SlopeFrames& frames, Texture::Format format) {
    Texture texture{format, heights.width()};
    Raster<glm::vec2> normals = normals_of(heights, frames);
    for (int level = 0; level < level_count; ++level) {
        if (level > 0) normals = halved(normals);
        Bytes& texels = texture.levels.emplace_back(companded(normals));
        if (format == Texture::Format::packed_normals) texels = packed(texels, normals.width());
    }
    return texture;
}

}  // namespace overfly::terrain
