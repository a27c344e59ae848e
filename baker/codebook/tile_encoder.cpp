#include "baker/codebook/tile_encoder.hpp"

#include "baker/codebook/assembly.hpp"
#include "baker/codebook/error_encoder.hpp"
#include "baker/codebook/layout.hpp"
#include "common/codebook/wire.hpp"
#include "common/wavelet/transform.hpp"

namespace overfly::codebook {
namespace {

/// Of the mean. Even the least important samples are drawn, so they never count for nothing.
constexpr float least_weight = 0.01F;
constexpr double most_bits_per_pixel = 4.5;

Rect level_bounds(const TileInput& tile, int level) {
    return tile.bounds.coarsened(level);
}

int bits_for(const TileInput& tile, int level, double bits_per_pixel) {
    const Rect bounds = level_bounds(tile, level);
    return static_cast<int>(bits_per_pixel * bounds.width() * bounds.height());
}

Plane level_weights(const TileInput& tile, int level, const Rect& area) {
    Plane weights(area.width(), area.height(), 1);
    if (tile.importance.empty()) return weights;
    double total = 0;
    for (int y = 0; y < area.height(); ++y) {
        for (int x = 0; x < area.width(); ++x) {
            const float value = tile.importance.at((area.x0 + x) << level, (area.y0 + y) << level);
            total += weights.at(x, y) = std::isfinite(value) && value > 0 ? value : 0;
        }
    }
    const double scale = total > 0 ? static_cast<double>(weights.values().size()) / total : 0;
    return mapped(weights, [&](float value) {
        return total > 0 ? std::max(static_cast<float>(value * scale), least_weight) : 1;
    });
}

PageStack stack_pages(const Plan& plan, int category, int pyramid_level) {
    PageStack stack;
    Bytes texels;
    for (int number = 0; number < std::ssize(plan.pages); ++number) {
        const Page& page = plan.pages[number];
        if (page.category != category || page.pyramid_level != pyramid_level) continue;
        if (stack.numbers.size() == max_pages_per_level) break;
        stack.numbers.push_back(number);
        ByteWriter(texels).raw(page.texels);
    }
    const Size size{page_side, page_side * static_cast<int>(stack.numbers.size())};
    stack.detail = Detail(as_detail(decode_texels(texels, size)));
    return stack;
}

/// `picture` is the whole level.
LevelTask make_task(const TileInput& tile, int level, const ColourPlane& picture, const Plan& plan,
                    const Options& options) {
    assert(tile.image.width() == tile_side && tile.image.height() == tile_side);
    assert(!tile.bounds.empty() && overlap(tile.bounds, rect_of(tile.image)) == tile.bounds);
    assert(tile.importance.empty() || rect_of(tile.importance) == rect_of(tile.image));
    const Rect area = level_bounds(tile, level).coarsened(4).scaled(block_side);
    const double bits_per_pixel =
        std::min(options.bits_per_pixel * tile.size_factor, most_bits_per_pixel) -
        plan.shared_bits_per_pixel;
    return {area,
            cropped(picture, area),
            level_weights(tile, level, area),
            stack_pages(plan, plan.category_of(tile.image, tile.bounds),
                        level_count * tile.tier + level),
            bits_for(tile, level, bits_per_pixel),
            options};
}

float mean_square(const ColourPlane& a, const ColourPlane& b, const Rect& rect) {
    return static_cast<float>(squared_error(a, b, rect) / (3.0 * rect.width() * rect.height()));
}

ColourPlane shown(const Level& level, const ErrorMap& errors, const Plan& plan) {
    return Decoder(level, errors, plan.page_source()).samples(level.area);
}

PartInfo describe_part(const Bytes& part, std::size_t gpu_bytes, const LevelTask& task,
                       const ColourPlane& picture) {
    return {static_cast<std::uint32_t>(part.size()), static_cast<std::uint32_t>(gpu_bytes),
            mean_square(task.picture, mapped(picture, [](Colour c) { return clamped(c); }),
                        rect_of(picture))};
}

float detail_energy(const ColourPlane& picture, const ColourPlane& coarser, const Rect& area) {
    ColourPlane enlarged(picture.width(), picture.height(), Colour{});
    const auto last = static_cast<float>(coarser.width() - 1);
    for (int y = area.y0; y < area.y1; ++y)
        for (int x = area.x0; x < area.x1; ++x)
            enlarged.at(x, y) =
                bilinear(coarser, std::min(x / 2.0F, last), std::min(y / 2.0F, last));
    return mean_square(picture, enlarged, area);
}

/// The blocks from elsewhere that draw from a chart.
int reuse_of(const Rect& chart, const std::vector<Transform>& transforms) {
    return static_cast<int>(std::ranges::count_if(transforms, [&](const Transform& transform) {
        return transform.source == Source::private_match && transform.affine.stays_in(chart);
    }));
}

Bytes chart_texels(const Level& level, const Rect& chart) {
    Bytes texels;
    for (int y = chart.y0; y < chart.y1; y += 4) {
        const int first = (y * level.atlas_size.width + chart.x0 * 4) / 2;
        ByteWriter(texels).raw(ByteSpan(level.atlas).subspan(first, page_side * 2));
    }
    return texels;
}

}  // namespace

ColourPlane halved(const ColourPlane& picture, Wavelet wavelet) {
    ColourPlane half(picture.width() / 2, picture.height() / 2, Colour{});
    for (int channel = 0; channel < 3; ++channel) {
        const Plane values =
            mapped(picture, [&](Colour colour) -> float { return colour[channel]; });
        const Plane low = wavelet::forward(wavelet, values, 1).low;
        for (std::size_t i = 0; i < low.values().size(); ++i)
            half.values()[i][channel] = std::clamp(low.values()[i], 0.0F, 255.0F);
    }
    return half;
}

EncodedTile encode_tile(const TileInput& tile, const Plan& plan, const Options& options) {
    validate(options);
    EncodedTile result;
    ColourPlane picture = colours_of(tile.image);
    for (int index = 0; index < level_count; ++index) {
        const LevelTask task = make_task(tile, index, picture, plan, options);
        const Level level = assemble(best_draft(task)).level;
        const ColourPlane plain = shown(level, {}, plan);
        const int corrected_bits = bits_for(
            tile, index,
            options.corrected_bits_per_pixel * tile.size_factor - plan.shared_bits_per_pixel);
        const int error_bits = options.corrected_bits_per_pixel > options.bits_per_pixel
                                   ? corrected_bits - static_cast<int>(level.gpu_bytes()) * 8
                                   : 0;
        const ErrorMap errors =
            encode_errors(difference(task.picture, plain), task.weights, error_bits, !options.base);

        const Bytes& picture_bytes = result.parts[picture_part(index)] = write_level(level);
        const Bytes& error_bytes = result.parts[error_map_part(index)] =
            write_error_map(errors, level.area);
        ColourPlane coarser = halved(picture, options.wavelet);
        result.table[index] = {
            detail_energy(picture, coarser, task.area),
            describe_part(picture_bytes, level.gpu_bytes(), task, plain),
            describe_part(error_bytes, errors.gpu_bytes(), task, shown(level, errors, plan)),
            pages_needed(level)};
        for (const Transform& transform : unpack_transforms(level))
            ++result.sources[index][static_cast<int>(transform.source)];
        picture = std::move(coarser);
    }
    result.parts[table_part] = write_table(result.table);
    result.table = read_table(result.parts[table_part]);
    return result;
}

std::vector<Page> propose_pages(const TileInput& tile, const Plan& plan, const Options& options) {
    validate(options);
    const int category = plan.category_of(tile.image, tile.bounds);
    std::multimap<int, Page, std::greater<>> by_reuse;
    ColourPlane picture = colours_of(tile.image);
    for (int index = 0; index < level_count; ++index) {
        const LevelTask task = make_task(tile, index, picture, plan, options);
        picture = halved(picture, options.wavelet);
        const Draft draft = best_draft(task);
        if (draft.charts().empty()) continue;
        const Assembly assembly = assemble(draft);
        const std::vector<Transform> transforms = unpack_transforms(assembly.level);
        for (const Rect& chart : assembly.charts) {
            const int reuse = reuse_of(chart, transforms);
            if (reuse < options.reuse_threshold) continue;
            by_reuse.emplace(reuse, Page{category, level_count * tile.tier + index,
                                         chart_texels(assembly.level, chart)});
        }
    }
    std::vector<Page> pages;
    pages.reserve(by_reuse.size());
    for (auto& [reuse, page] : by_reuse) pages.push_back(std::move(page));
    return pages;
}

}  // namespace overfly::codebook
