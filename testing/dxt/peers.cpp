#include "testing/dxt/peers.hpp"

#include <bit>
#include <cstring>
#include <fstream>
#include <memory>

#include <squish.h>
#include <stb_dxt.h>
#include <stb_image.h>

#include "common/base/error.hpp"
#include "common/dxt/block_run.hpp"

namespace overfly::testing {
namespace {

template <typename EncodeBlock>
Bytes encode_blocks(const Image& image, dxt::Format format, EncodeBlock encode_block) {
    Bytes encoded(dxt::encoded_bytes(image.width(), image.height(), format));
    const std::size_t size = dxt::block_bytes(format);
    for (std::size_t index = 0; index < encoded.size() / size; ++index) {
        dxt::BlockTexels block = dxt::read_block(image, index);
        encode_block(block, &encoded[index * size]);
    }
    return encoded;
}

const std::uint8_t* bytes_of(const dxt::BlockTexels& block) {
    return reinterpret_cast<const std::uint8_t*>(block.texels.data());
}

int squish_flag(dxt::Format format) {
    return format == dxt::Format::dxt5 ? squish::kDxt5 : squish::kDxt1;
}

}  // namespace

Bytes encode_with_stb(const Image& image, dxt::Format format) {
    assert(format != dxt::Format::dxt1_alpha);
    return encode_blocks(image, format, [&](dxt::BlockTexels& block, std::uint8_t* out) {
        // It has no mask, so texels past the edge repeat the first.
        for (std::uint32_t outside = block.inside ^ 0xffff; outside != 0; outside &= outside - 1)
            block.texels[std::countr_zero(outside)] = block.texels[0];
        stb_compress_dxt_block(out, bytes_of(block), format == dxt::Format::dxt5, STB_DXT_HIGHQUAL);
    });
}

void encode_file_with_stb(const std::string& input, const std::string& output, bool high_quality) {
    int width = 0;
    int height = 0;
    const std::unique_ptr<stbi_uc, decltype(&stbi_image_free)> pixels(
        stbi_load(input.c_str(), &width, &height, nullptr, 4), stbi_image_free);
    if (!pixels) throw Error("cannot read {}: {}", input, stbi_failure_reason());
    assert(width % 4 == 0 && height % 4 == 0);
    Bytes encoded(dxt::encoded_bytes(width, height, dxt::Format::dxt1));
    std::uint8_t* out = encoded.data();
    for (std::ptrdiff_t y = 0; y < height; y += 4) {
        for (int x = 0; x < width; x += 4, out += 8) {
            std::array<std::uint8_t, 64> block;
            for (int row = 0; row < 4; ++row)
                std::memcpy(&block[16 * row], pixels.get() + 4 * ((y + row) * width + x), 16);
            stb_compress_dxt_block(out, block.data(), 0,
                                   high_quality ? STB_DXT_HIGHQUAL : STB_DXT_NORMAL);
        }
    }
    std::ofstream(output, std::ios::binary)
        .write(reinterpret_cast<const char*>(encoded.data()), std::ssize(encoded));
}

Bytes encode_with_squish(const Image& image, SquishFit fit, dxt::Format format) {
    constexpr std::array fits{squish::kColourRangeFit, squish::kColourClusterFit,
                              squish::kColourIterativeClusterFit};
    const int flags = squish_flag(format) | fits.at(static_cast<std::size_t>(fit));
    return encode_blocks(image, format, [&](dxt::BlockTexels& block, std::uint8_t* out) {
        if (format == dxt::Format::dxt1) {
            for (Rgba& texel : block.texels) texel.a = 255;
        }
        squish::CompressMasked(bytes_of(block), static_cast<int>(block.inside), out, flags,
                               nullptr);
    });
}

Image decode_with_squish(ByteSpan blocks, int width, int height, dxt::Format format) {
    Image image(width, height);
    squish::DecompressImage(reinterpret_cast<std::uint8_t*>(image.row(0)), width, height,
                            blocks.data(), squish_flag(format));
    return image;
}

}  // namespace overfly::testing
