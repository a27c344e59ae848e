#include "common/codebook/transform_map.hpp"

#include <algorithm>
#include <set>

#include "common/base/error.hpp"

namespace overfly::codebook {
namespace {

constexpr float position_steps = 8;
constexpr float matrix_steps = 96;
constexpr float gain_steps = 16;
/// A public position holds the page too, as if pages lay on a grid of this pitch, eight to a row.
constexpr int page_pitch = 64 * 8;

std::uint32_t steps(float value, float per_unit) {
    return static_cast<std::uint32_t>(std::lround(value * per_unit));
}

std::uint32_t place_word(const Transform& transform) {
    std::uint32_t x = steps(transform.affine.x, position_steps);
    std::uint32_t y = steps(transform.affine.y, position_steps);
    const bool is_public = transform.source == Source::public_match;
    if (is_public) {
        x += transform.page % 8 * page_pitch;
        y += transform.page / 8 * page_pitch;
    }
    const std::uint32_t code = transform.source == Source::patch
                                   ? steps(transform.affine.matrix[0], block_side - 1)
                                   : steps(transform.gain - min_gain, gain_steps);
    return x | y << 12 | code << 27 | static_cast<std::uint32_t>(is_public) << 31;
}

std::uint32_t matrix_word(const Affine& affine) {
    std::uint32_t word = 0;
    for (int i = 0; i < 4; ++i) word |= (steps(affine.matrix[i], matrix_steps) & 255) << (8 * i);
    return word;
}

Transform read_record(std::span<const std::uint32_t> record) {
    int x = static_cast<int>(record[0] & 0xfff);
    int y = static_cast<int>(record[0] >> 12 & 0x7fff);
    const auto code = static_cast<float>(record[0] >> 27 & 15);
    Transform transform;
    if (record.size() == 1) {
        transform.source = Source::patch;
        transform.affine.matrix = {code / (block_side - 1), 0, 0, code / (block_side - 1)};
    } else {
        transform.source = Source::private_match;
        transform.gain = min_gain + code / gain_steps;
        for (int i = 0; i < 4; ++i)
            transform.affine.matrix[i] =
                static_cast<std::int8_t>(record[1] >> 8 * i) / matrix_steps;
    }
    if (record[0] >> 31 != 0) {
        transform.source = Source::public_match;
        transform.page = x / page_pitch + y / page_pitch * 8;
        x %= page_pitch;
        y %= page_pitch;
    }
    transform.affine.x = x / position_steps;
    transform.affine.y = y / position_steps;
    return transform;
}

[[noreturn]] void fail(const char* reason) {
    throw Error("a transform map is damaged: {}", reason);
}

}  // namespace

bool Affine::stays_in(const Rect& texels) const {
    constexpr float rounding = 1e-3F;
    return x - reach_x() > texels.x0 - rounding && x + reach_x() < texels.x1 - 1 + rounding &&
           y - reach_y() > texels.y0 - rounding && y + reach_y() < texels.y1 - 1 + rounding;
}

Transform patch_transform(int left, int top, int side) {
    const float scale = static_cast<float>(side - 1) / (block_side - 1);
    const float radius = static_cast<float>(side - 1) / 2;
    return {Source::patch, 0, {left + radius, top + radius, {scale, 0, 0, scale}}};
}

Affine storable(Affine affine, const Rect& texels) {
    for (float& term : affine.matrix) {
        term = std::round(std::clamp(term, -max_matrix_term, max_matrix_term) * matrix_steps) /
               matrix_steps;
    }
    const auto place = [](float centre, float reach, int first, int end) {
        const float margin = std::ceil(reach * position_steps) / position_steps;
        return std::clamp(std::round(centre * position_steps) / position_steps, first + margin,
                          end - 1 - margin);
    };
    affine.x = place(affine.x, affine.reach_x(), texels.x0, texels.x1);
    affine.y = place(affine.y, affine.reach_y(), texels.y0, texels.y1);
    return affine;
}

float storable_gain(float gain) {
    return std::round(std::clamp(gain, min_gain, max_gain) * gain_steps) / gain_steps;
}

Words pack_transforms(std::span<const Transform> transforms) {
    const std::size_t directory = transform_directory_words(static_cast<int>(transforms.size()));
    Words words(directory);
    for (std::size_t block = 0; block < transforms.size(); ++block) {
        const Transform& transform = transforms[block];
        if (block % 8 == 0) words[block / 8] = static_cast<std::uint32_t>(words.size()) << 16;
        if (transform.source == Source::base) continue;
        words[block / 8] |= 1U << block % 8;
        words.push_back(place_word(transform));
        if (transform.source == Source::patch) continue;
        words[block / 8] |= 256U << block % 8;
        words.push_back(matrix_word(transform.affine));
    }
    return words.size() == directory ? Words{} : words;
}

std::vector<Transform> unpack_transforms(const Level& level) {
    std::vector<Transform> transforms(level.block_count());
    const std::span words = level.transform_map;
    if (words.empty()) return transforms;
    std::size_t next = transform_directory_words(level.block_count());
    if (words.size() < next) fail("its directory is cut short");
    for (std::size_t block = 0; block < transforms.size(); ++block) {
        const std::uint32_t entry = words[block / 8];
        if (block % 8 == 0 && entry >> 16 != next) fail("an address is wrong");
        const std::size_t used = entry >> block % 8 & 1;
        const std::size_t length = used + (entry >> (8 + block % 8) & 1);
        if (length == 0) continue;
        if (used == 0 || next + length > words.size()) fail("a record is missing");
        const Transform& transform = transforms[block] = read_record(words.subspan(next, length));
        next += length;
        const Size limit = transform.source == Source::public_match ? Size{page_side, page_side}
                                                                    : level.atlas_size;
        if (!transform.affine.stays_in({0, 0, limit.width, limit.height}))
            fail("a block lies outside its codebook");
    }
    if (next != words.size()) fail("it has words to spare");
    return transforms;
}

std::vector<int> pages_needed(const Level& level) {
    std::set<int> pages;
    for (const Transform& transform : unpack_transforms(level))
        if (transform.source == Source::public_match) pages.insert(transform.page);
    return {pages.begin(), pages.end()};
}

}  // namespace overfly::codebook
