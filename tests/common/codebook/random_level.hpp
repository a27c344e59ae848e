#pragma once

#include <random>

#include "common/codebook/error_map.hpp"
#include "common/codebook/transform_map.hpp"

namespace overfly::codebook {

/// Valid data that uses every feature of the format, with no encoder involved.
class RandomLevel {
public:
    static constexpr int page_count = 20;

    explicit RandomLevel(unsigned seed) : random_(seed) {
        level.area = Rect{0, 0, between(1, 7), between(1, 5)}
                         .moved(between(0, 2), between(0, 2))
                         .scaled(block_side);
        level.base = seed % 4 == 0 ? Size{} : Size{4 * between(1, 12), 4 * between(1, 12)};
        level.atlas_size = {64, 96};
        level.atlas = texels(level.atlas_size.area() / 2);
        for (int i = 0; i < level.block_count(); ++i) transforms.push_back(transform());
        level.transform_map = pack_transforms(transforms);
        for (int i = 0; i < 4 * level.block_count(); ++i) error_blocks.push_back(error_block());
        errors = pack_error_map(error_blocks);
        for (int i = 0; i < page_count; ++i) pages.push_back(texels(page_bytes));
    }

    auto page_source() const {
        return [this](int page) { return pages[page % page_count]; };
    }

    Level level;
    std::vector<Transform> transforms;
    ErrorMap errors;
    std::vector<ErrorBlock> error_blocks;
    std::vector<Bytes> pages;

private:
    int between(int low, int high) { return std::uniform_int_distribution(low, high)(random_); }

    /// Endpoints about the middle of the range, so that sums are seldom clamped.
    Bytes texels(std::size_t size) {
        Bytes bytes;
        const auto endpoint = [&] {
            return between(12, 20) << 11 | between(24, 40) << 5 | between(12, 20);
        };
        while (bytes.size() < size) {
            const int first = endpoint() | 1 << 5;
            const int second = endpoint() & ~(1 << 5);
            ByteWriter(bytes).u32(std::max(first, second) | std::min(first, second) << 16);
            ByteWriter(bytes).u32(random_());
        }
        return bytes;
    }

    Transform transform() {
        const auto source = static_cast<Source>(between(0, source_count - 1));
        if (source == Source::base) return {};
        if (source == Source::patch)
            return patch_transform(4 * between(0, 12), 4 * between(0, 20), 4 * between(1, 4));
        Affine affine{between(0, 640) / 10.0F, between(0, 960) / 10.0F};
        for (float& term : affine.matrix) term = between(-150, 150) / 100.0F;
        const bool is_public = source == Source::public_match;
        return {source, is_public ? between(0, page_count - 1) : 0,
                storable(affine, is_public ? Rect{0, 0, page_side, page_side} : Rect{0, 0, 64, 96}),
                storable_gain(between(0, 15) / 10.0F)};
    }

    ErrorBlock error_block() {
        ErrorBlock block{between(0, max_index_bits), between(0, precision_count - 1)};
        if (block.precision > 0) block.fields[0] = between(0, 20);
        for (std::size_t i = 1; i < block.fields.size(); ++i) {
            const int half = (1 << field_bits[block.precision][i]) / 2;
            block.fields[i] = half == 0 ? 0 : between(-half, half - 1);
        }
        for (std::uint8_t& index : block.indices) index = between(0, (1 << block.index_bits) - 1);
        return block;
    }

    std::mt19937 random_;
};

}  // namespace overfly::codebook
