#include "common/codebook/decoder.hpp"

#include "common/base/error.hpp"
#include "common/codebook/error_map.hpp"
#include "common/dxt/decoder.hpp"

namespace overfly::codebook {
namespace {

ColourPlane expand_corrections(const ErrorMap& errors, const Rect& area) {
    ColourPlane plane(area.width(), area.height(), Colour{});
    const int columns = area.width() / error_block_side;
    int number = 0;
    for (const ErrorBlock& block : unpack_error_map(errors, area)) {
        const int left = number % columns * error_block_side;
        const int top = number++ / columns * error_block_side;
        const Colour midpoint = block.midpoint();
        const Colour axis = block.direction() * block.length();
        for (int i = 0; i < error_block_samples; ++i) {
            plane.at(left + i % error_block_side, top + i / error_block_side) =
                midpoint + axis * index_position(block.indices[i], block.index_bits);
        }
    }
    return plane;
}

bool in_whole_blocks(const Rect& area) {
    return !area.empty() && overlap(area, {0, 0, tile_side, tile_side}) == area &&
           (area.x0 | area.y0 | area.x1 | area.y1) % block_side == 0;
}

bool fits(Size size, Size limit) {
    return size.width > 0 && size.width <= limit.width && size.height > 0 &&
           size.height <= limit.height && (size.width | size.height) % dxt::block_side == 0;
}

}  // namespace

void validate(const Level& level) {
    const Size atlas = level.atlas_size;
    if (!in_whole_blocks(level.area) || !fits(atlas, {max_atlas_width, max_atlas_height}) ||
        (level.base != Size{} && !fits(level.base, atlas)) ||
        level.atlas.size() != dxt::encoded_bytes(atlas.width, atlas.height))
        throw Error("a codebook is damaged: its sizes disagree");
    unpack_transforms(level);
}

Decoder::Decoder(const Level& level, const ErrorMap& errors, const PageSource& pages)
    : area_(level.area), base_(level.base) {
    validate(level);
    atlas_ = decode_texels(level.atlas, level.atlas_size);
    transforms_ = unpack_transforms(level);
    for (const int page : pages_needed(level))
        pages_[page] = decode_texels(pages(page), {page_side, page_side});
    if (!errors.words.empty()) corrections_ = expand_corrections(errors, area_);
}

Colour Decoder::sample(float x, float y) const {
    const auto last_x = static_cast<float>(area_.width() - 1);
    const auto last_y = static_cast<float>(area_.height() - 1);
    x = std::clamp(x - area_.x0, 0.0F, last_x);
    y = std::clamp(y - area_.y0, 0.0F, last_y);
    Colour colour = base_ == Size{} ? grey(neutral_grey)
                                    : bilinear(atlas_, x * ((base_.width - 1) / last_x),
                                               y * ((base_.height - 1) / last_y));
    colour += detail(x, y);
    return corrections_.empty() ? colour : colour + bilinear(corrections_, x, y);
}

ColourPlane Decoder::samples(const Rect& area) const {
    ColourPlane plane(area.width(), area.height(), Colour{});
    for (int y = 0; y < plane.height(); ++y)
        for (int x = 0; x < plane.width(); ++x) plane.at(x, y) = sample(area.x0 + x, area.y0 + y);
    return plane;
}

// Between one block's last sample and the next one's first, each gives its own edge.
Colour Decoder::detail(float x, float y) const {
    const int column = static_cast<int>(x) / block_side;
    const int row = static_cast<int>(y) / block_side;
    const float across = x - static_cast<float>((column + 1) * block_side - 1);
    const float down = y - static_cast<float>((row + 1) * block_side - 1);
    const auto along_row = [&](int block_row) {
        const Colour left = block_detail(column, block_row, x, y);
        return across > 0 ? left + (block_detail(column + 1, block_row, x, y) - left) * across
                          : left;
    };
    const Colour upper = along_row(row);
    return down > 0 ? upper + (along_row(row + 1) - upper) * down : upper;
}

Colour Decoder::block_detail(int column, int row, float x, float y) const {
    const Transform& transform = transforms_[row * (area_.width() / block_side) + column];
    if (transform.source == Source::base) return Colour{};
    const float dx =
        std::clamp(x - column * block_side - block_radius, -block_radius, block_radius);
    const float dy = std::clamp(y - row * block_side - block_radius, -block_radius, block_radius);
    const ColourPlane& texels =
        transform.source == Source::public_match ? pages_.at(transform.page) : atlas_;
    const Colour texel =
        bilinear(texels, transform.affine.x_at(dx, dy), transform.affine.y_at(dx, dy));
    return (texel - grey(neutral_grey)) * transform.gain;
}

Image decode(const Level& level, int level_index, const ErrorMap& errors, const PageSource& pages) {
    const int side = tile_side >> level_index;
    return image_of(Decoder(level, errors, pages).samples({0, 0, side, side}));
}

ColourPlane decode_texels(ByteSpan blocks, Size size) {
    return colours_of(dxt::decode(blocks, size.width, size.height));
}

}  // namespace overfly::codebook
