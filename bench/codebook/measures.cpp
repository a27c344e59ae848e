#include "bench/codebook/measures.hpp"

#include <numbers>

#include "baker/codebook/planes.hpp"
#include "baker/codebook/planner.hpp"
#include "bench/harness/benchmark.hpp"
#include "common/codebook/wire.hpp"
#include "common/dxt/encoder.hpp"
#include "common/picture/difference.hpp"

namespace overfly::bench {
namespace {

using namespace codebook;

float lanczos(double x) {
    const double angle = std::numbers::pi * x;
    if (std::abs(x) >= 3) return 0;
    return std::abs(x) < 1e-9
               ? 1
               : static_cast<float>(3 * std::sin(angle) * std::sin(angle / 3) / (angle * angle));
}

/// Reduces each row, and transposes.
ColourPlane reduce_rows(const ColourPlane& from, int width) {
    ColourPlane to(from.height(), width, Colour{});
    const double scale = static_cast<double>(from.width()) / width;
    for (int x = 0; x < width; ++x) {
        const double centre = (x + 0.5) * scale - 0.5;
        const int first = std::max(static_cast<int>(centre - 3 * scale), 0);
        const int last = std::min(static_cast<int>(centre + 3 * scale), from.width() - 1);
        float total = 0;
        for (int i = first; i <= last; ++i) total += lanczos((i - centre) / scale);
        for (int i = first; i <= last; ++i) {
            const float tap = lanczos((i - centre) / scale) / total;
            for (int y = 0; y < from.height(); ++y) to.at(y, x) += from.at(i, y) * tap;
        }
    }
    return to;
}

}  // namespace

double smaller_picture_psnr_db(const Image& image, double bits_per_pixel) {
    const double scale = std::sqrt(bits_per_pixel / 4);
    const Size size{static_cast<int>(std::lround(image.width() * scale)),
                    static_cast<int>(std::lround(image.height() * scale))};
    const Image small =
        image_of(reduce_rows(reduce_rows(colours_of(image), size.width), size.height));
    const ColourPlane texels =
        decode_texels(dxt::encode(small, {.method = dxt::Method::cluster}), size);
    const auto position = [](int pixel, int from, int to) {
        return std::clamp((pixel + 0.5F) * to / from - 0.5F, 0.0F, to - 1.0F);
    };
    Image shown(image.width(), image.height());
    for (int y = 0; y < image.height(); ++y) {
        for (int x = 0; x < image.width(); ++x) {
            shown.at(x, y) = rgba_of(bilinear(texels, position(x, image.width(), size.width),
                                              position(y, image.height(), size.height)));
        }
    }
    return picture::psnr_db(image, shown);
}

CodebookResult measure_codebook(const Image& image, const Options& options) {
    const int pixels = image.width() * image.height();
    const int count = pixels / (tile_side * tile_side);
    const auto place = [&](int tile) { return square_at(tile, tile_side, image.width()); };
    CodebookResult result;
    Plan plan;
    std::vector<EncodedTile> tiles;
    result.cpu_s = best_cpu_s(1, [&] {
        std::vector<TileInput> samples(sample_size(count));
        for (int i = 0; i < std::ssize(samples); ++i)
            samples[i].image = cropped(image, place(i * count / sample_size(count)));
        plan = make_plan(samples, pixels, options);
        for (int i = 0; i < count; ++i)
            tiles.push_back(encode_tile({cropped(image, place(i))}, plan, options));
    });

    const double per_byte = 8 / (1.25 * pixels);
    result.bits_per_pixel = static_cast<double>(plan.gpu_bytes()) * per_byte;
    for (const Page& page : plan.pages)
        result.wire_bits_per_pixel += write_page(page.texels).size() * per_byte;
    Image plain = image;
    Image corrected = image;
    for (int i = 0; i < count; ++i) {
        const EncodedTile& tile = tiles[i];
        const Level level = read_level(tile.parts[picture_part(0)]);
        const ErrorMap errors = read_error_map(tile.parts[error_map_part(0)], level.area);
        paste(decode(level, 0, {}, plan.page_source()), place(i).x0, place(i).y0, plain);
        paste(decode(level, 0, errors, plan.page_source()), place(i).x0, place(i).y0, corrected);
        result.bits_per_pixel += gpu_bytes(tile.table).codebook * per_byte;
        result.corrected_bits_per_pixel += gpu_bytes(tile.table).error_map * per_byte;
        for (int part = 0; part < part_count; ++part) {
            (part <= picture_part(0) ? result.wire_bits_per_pixel
                                     : result.corrected_wire_bits_per_pixel) +=
                tile.parts[part].size() * per_byte;
        }
        for (int source = 0; source < source_count; ++source)
            result.shares[source] +=
                static_cast<double>(tile.sources[0][source]) / level.block_count() / count;
    }
    result.corrected_bits_per_pixel += result.bits_per_pixel;
    result.corrected_wire_bits_per_pixel += result.wire_bits_per_pixel;
    result.psnr_db = picture::psnr_db(image, plain);
    result.corrected_psnr_db = picture::psnr_db(image, corrected);
    return result;
}

}  // namespace overfly::bench
