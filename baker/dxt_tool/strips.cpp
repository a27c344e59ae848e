#include "baker/dxt_tool/strips.hpp"

#include <algorithm>
#include <atomic>

namespace overfly::dxt_tool {
namespace {

constexpr int least_strip_pixels = 1 << 16;

/// Calls `body` with each strip and its first row.
void for_each_strip(const picture::BmpFile& file, dxt::ParallelFor* parallel_for,
                    const std::function<void(const Image&, int)>& body) {
    const int rows = (least_strip_pixels / file.width() / dxt::block_side + 1) * dxt::block_side;
    const std::size_t count = (file.height() + rows - 1) / rows;
    const auto work = [&](std::size_t strip) {
        const int first = static_cast<int>(strip) * rows;
        body(file.read_rows(first, std::min(rows, file.height() - first)), first);
    };
    if (parallel_for) return parallel_for(count, work);
    for (std::size_t strip = 0; strip < count; ++strip) work(strip);
}

dxt::Format format_of(const picture::BmpFile& file, dxt::ParallelFor* parallel_for) {
    if (!file.has_alpha()) return dxt::Format::dxt1;
    std::atomic<bool> has_holes = false;
    std::atomic<bool> has_shades = false;
    for_each_strip(file, parallel_for, [&](const Image& strip, int /*first*/) {
        const dxt::Format format = dxt::format_for(strip);
        if (format != dxt::Format::dxt1)
            (format == dxt::Format::dxt5 ? has_shades : has_holes) = true;
    });
    return has_shades ? dxt::Format::dxt5 : has_holes ? dxt::Format::dxt1_alpha : dxt::Format::dxt1;
}

}  // namespace

dxt::Texture encode_in_strips(const picture::BmpFile& file, dxt::EncodeOptions options,
                              std::optional<dxt::Format> format) {
    dxt::ParallelFor* const parallel_for = options.parallel_for;
    options.format = format ? *format : format_of(file, parallel_for);
    dxt::Texture texture{options.format, file.width(), file.height(), {}};
    Bytes& blocks = texture.levels.emplace_back(
        dxt::encoded_bytes(file.width(), file.height(), options.format));
    for_each_strip(file, parallel_for, [&](const Image& strip, int first) {
        std::ranges::copy(dxt::encode(strip, options),
                          &blocks[dxt::encoded_bytes(file.width(), first, options.format)]);
    });
    return texture;
}

}  // namespace overfly::dxt_tool
