#include "bench/viewer/tile_codecs.hpp"

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <memory>

#include <jpeglib.h>
#include <webp/decode.h>
#include <webp/encode.h>

#include "common/base/error.hpp"

namespace overfly::bench {
namespace {

/// Replaces the pixels by what comes back, and returns the size in between.
std::size_t through_jpeg(Bytes& rgb, int side) {
    jpeg_error_mgr errors{};
    jpeg_compress_struct out{};
    out.err = jpeg_std_error(&errors);
    jpeg_create_compress(&out);
    unsigned char* data = nullptr;
    unsigned long size = 0;
    jpeg_mem_dest(&out, &data, &size);
    out.image_width = out.image_height = side;
    out.input_components = 3;
    out.in_color_space = JCS_RGB;
    jpeg_set_defaults(&out);
    jpeg_set_quality(&out, 75, TRUE);
    out.optimize_coding = TRUE;
    std::vector<JSAMPROW> rows(side);
    for (int y = 0; y < side; ++y) rows[y] = &rgb[3 * side * y];
    jpeg_start_compress(&out, TRUE);
    jpeg_write_scanlines(&out, rows.data(), side);
    jpeg_finish_compress(&out);
    jpeg_destroy_compress(&out);
    const std::unique_ptr<unsigned char, decltype(&std::free)> owner(data, std::free);

    jpeg_decompress_struct in{};
    in.err = &errors;
    jpeg_create_decompress(&in);
    jpeg_mem_src(&in, data, size);
    jpeg_read_header(&in, TRUE);
    jpeg_start_decompress(&in);
    while (in.output_scanline < in.output_height)
        jpeg_read_scanlines(&in, &rows[in.output_scanline], 1);
    jpeg_destroy_decompress(&in);
    return size;
}

std::size_t through_webp(Bytes& rgb, int side, bool lossless) {
    std::uint8_t* data = nullptr;
    const std::size_t size = lossless
                                 ? WebPEncodeLosslessRGB(rgb.data(), side, side, 3 * side, &data)
                                 : WebPEncodeRGB(rgb.data(), side, side, 3 * side, 80, &data);
    const std::unique_ptr<std::uint8_t, decltype(&WebPFree)> owner(data, WebPFree);
    if (!WebPDecodeRGBInto(data, size, rgb.data(), rgb.size(), 3 * side))
        throw Error("WebP failed");
    return size;
}

}  // namespace

CodedTile code_imagery(const terrain::Planes& planes, TileCodec codec) {
    const int side = planes[0].width();
    Bytes rgb(3 * planes[0].values().size());
    for (std::size_t i = 0; i < rgb.size(); ++i) {
        rgb[i] =
            static_cast<std::uint8_t>(std::clamp(planes[i % 3].values()[i / 3] + 0.5F, 0.F, 255.F));
    }
    CodedTile tile{
        codec == TileCodec::jpeg ? through_jpeg(rgb, side) : through_webp(rgb, side, false),
        planes};
    for (std::size_t i = 0; i < rgb.size(); ++i) tile.decoded[i % 3].values()[i / 3] = rgb[i];
    return tile;
}

CodedTile code_heights(const Plane& steps, const dataset::Pyramid& pyramid) {
    CodedTile tile{0, {steps}};
    Bytes rgb;
    for (float& value : tile.decoded[0].values()) {
        const long code = std::lround((pyramid.offset_m + pyramid.step_m * value + 10'000) * 10);
        for (const int shift : {16, 8, 0}) rgb.push_back(static_cast<std::uint8_t>(code >> shift));
        value = static_cast<float>((static_cast<double>(code) / 10 - 10'000 - pyramid.offset_m) /
                                   pyramid.step_m);
    }
    tile.bytes = through_webp(rgb, steps.width(), true);
    return tile;
}

}  // namespace overfly::bench
