#include "tests/common/dxt/samples.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <random>

#include "common/dxt/decoder.hpp"

namespace overfly::dxt {
namespace {

std::uint8_t byte(double value) {
    return static_cast<std::uint8_t>(std::clamp(value, 0.0, 255.0));
}

Rgba random_colour(std::mt19937& random) {
    const std::uint32_t bits = random();
    return Rgba(bits, bits >> 8, bits >> 16, 255);
}

Rgba awkward_texel(int kind, int texel, Rgba a, Rgba b, std::uint32_t bits) {
    const auto corner = [&](int bit) { return byte(255.0 * (bits >> bit & 1)); };
    switch (kind) {
        case 0:
            return a;
        case 1:
            return bits & 1 ? a : b;
        case 2:
            return {corner(0), corner(1), corner(2), 255};
        case 3:
            return texel == 5 ? b : a;
        case 4:
            return Rgba(bits, a.g, a.b, 255);
        case 5:
            return Rgba(bits, a.g, 255 - bits, 255);
        case 6:
            return Rgba(bits & 3, 255 - (bits >> 2 & 3), bits >> 4 & 1, 255);
        default:
            return {byte(a.r + (bits & 1)), byte(a.g + (bits >> 1 & 1)), a.b, 255};
    }
}

}  // namespace

Image photo_like(int width, int height, unsigned seed) {
    std::mt19937 random(seed);
    const auto jitter = [&] { return static_cast<double>(random() % 2001) / 1000 - 1; };
    const double phase = jitter() * 3;
    Image image(width, height);
    for (int y = 0; y < height; ++y) {
        for (int x = 0; x < width; ++x) {
            const double contrast = 1 + 40 * std::pow(std::sin(x * 0.045 + y * 0.07 + phase), 4);
            const double edge = std::sin(x * 0.31 - y * 0.23) > 0.7 ? contrast : 0;
            const double light = 120 + 60 * std::sin(x * 0.02 + phase) + contrast * jitter() + edge;
            const auto tint = [&](double angle) {
                return byte(light + 50 * std::sin(angle) + (1 + contrast / 8) * jitter());
            };
            image.at(x, y) = {tint(y * 0.05), tint(x * 0.03 + 2), tint((x + y) * 0.04 + 4), 255};
        }
    }
    return image;
}

Image noise(int width, int height, unsigned seed) {
    std::mt19937 random(seed);
    Image image(width, height);
    for (Rgba& texel : image.values()) {
        texel = random_colour(random);
        texel.a = random();
    }
    return image;
}

Image awkward_blocks(int count, unsigned seed) {
    std::mt19937 random(seed);
    Image image(count * block_side, block_side);
    for (int block = 0; block < count; ++block) {
        const Rgba a = random_colour(random);
        const Rgba b = random_colour(random);
        for (int i = 0; i < block_texels; ++i)
            image.at(block * block_side + i % block_side, i / block_side) =
                awkward_texel(block % 8, i, a, b, random());
    }
    return image;
}

Image with_holes(Image image, unsigned seed) {
    std::mt19937 random(seed);
    for (Rgba& texel : image.values()) {
        if (random() % 3 != 0) continue;
        texel = random_colour(random);
        texel.a = 0;
    }
    return image;
}

std::vector<int> block_errors(const Image& image, ByteSpan blocks, const EncodeOptions& options) {
    const Image decoded = decode(blocks, image.width(), image.height(), options.format);
    const auto [r, g, b] = channel_weights(options);
    const int across = blocks_along(image.width());
    std::vector<int> errors(blocks.size() / block_bytes(options.format));
    for (int y = 0; y < image.height(); ++y) {
        for (int x = 0; x < image.width(); ++x) {
            const Rgba p = image.at(x, y);
            const Rgba q = decoded.at(x, y);
            if (options.format == Format::dxt1_alpha && p.a < 128) continue;
            errors[y / block_side * across + x / block_side] += r * (p.r - q.r) * (p.r - q.r) +
                                                                g * (p.g - q.g) * (p.g - q.g) +
                                                                b * (p.b - q.b) * (p.b - q.b);
        }
    }
    return errors;
}

std::vector<int> block_errors(const Image& image, const EncodeOptions& options) {
    return block_errors(image, encode(image, options), options);
}

double total_error(const Image& image, const EncodeOptions& options) {
    const std::vector<int> errors = block_errors(image, options);
    return std::accumulate(errors.begin(), errors.end(), 0.0);
}

Image round_trip(const Image& image, const EncodeOptions& options) {
    return decode(encode(image, options), image.width(), image.height(), options.format);
}

int largest_difference(const Image& a, const Image& b) {
    if (a.width() != b.width() || a.height() != b.height()) return 256;
    int largest = 0;
    for (std::size_t i = 0; i < a.values().size(); ++i) {
        const Rgba p = a.values()[i];
        const Rgba q = b.values()[i];
        largest = std::max({largest, std::abs(p.r - q.r), std::abs(p.g - q.g), std::abs(p.b - q.b),
                            std::abs(p.a - q.a)});
    }
    return largest;
}

}  // namespace overfly::dxt
