#include "common/dxt/alpha_encoder.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "common/dxt/alpha_encoder.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "common/dxt/dispatch.hpp"

HWY_BEFORE_NAMESPACE();
namespace overfly::dxt::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

using Tag = hn::ScalableTag<std::uint16_t>;
using Shorts = hn::Vec<Tag>;
constexpr std::size_t lanes = hn::MaxLanes(Tag());

HWY_INLINE Shorts shorts(int value) {
    return hn::Set(Tag(), static_cast<std::uint16_t>(value));
}

/// Between its endpoints a palette has seven steps, or five and the entries 0 and 255.
enum class Steps { five = 5, seven = 7 };

struct Range {
    int low, high;
};

/// Tries pairs of endpoints for one block, one pair in each lane, and keeps the first of the best.
class AlphaSearch {
public:
    explicit AlphaSearch(const BlockTexels& block) {
        for (int i = 0; i < block_texels; ++i) {
            if (block.inside >> i & 1) values_[count_++] = block.texels[i].a;
        }
    }

    /// Returns the first and the second endpoint.
    std::array<int, 2> run(bool exhaustive) {
        const Range whole = range_within(0);
        if (whole.low == whole.high) return {whole.low, whole.low};
        try_around(whole, Steps::seven);
        // Values nearer to 0 or 255 than half a step are better left to those entries.
        try_around(range_within(1 + (whole.high - whole.low) / 16), Steps::five);
        if (exhaustive) {
            try_all(Steps::seven);
            try_all(Steps::five);
        }
        return best_;
    }

private:
    /// Of the values at least `margin` from 0 and 255. With none, low is 255 and high is 0.
    Range range_within(int margin) const {
        Range range{255, 0};
        for (const int value : std::span(values_.data(), count_)) {
            if (std::min(value, 255 - value) < margin) continue;
            range = {std::min(range.low, value), std::max(range.high, value)};
        }
        return range;
    }

    void try_around(Range range, Steps steps) {
        if (best_error_ == 0 || range.low > range.high) return;
        const int stride = 1 + (range.high - range.low) / 64;
        const int inward_strides = steps == Steps::seven ? 6 : 3;
        for (int i = -1; i <= inward_strides; ++i) {
            for (int j = -1; j <= inward_strides; ++j)
                add({range.low + i * stride, range.high - j * stride}, steps);
        }
        flush(steps);
    }

    /// A pair can only win if no value is farther from the palette than the root of the best error.
    void try_all(Steps steps) {
        if (best_error_ == 0) return;
        const int reach = static_cast<int>(std::sqrt(best_error_));
        const Range needed = range_within(steps == Steps::seven ? 0 : reach + 1);
        for (int low = 0; low <= std::min(needed.low + reach, 255); ++low) {
            for (int high = std::max(needed.high - reach, low); high <= 255; ++high)
                add({low, high}, steps);
        }
        flush(steps);
    }

    HWY_INLINE void add(Range pair, Steps steps) {
        if (pair.low < 0 || pair.high > 255 ||
            pair.high - pair.low < (steps == Steps::seven ? 1 : 0))
            return;
        lows_[waiting_] = pair.low;
        highs_[waiting_] = pair.high;
        if (++waiting_ == lanes) flush(steps);
    }

    HWY_NOINLINE void flush(Steps steps) {
        if (waiting_ == 0) return;
        const Shorts errors =
            hn::IfThenElse(hn::FirstN(Tag(), waiting_), errors_of_waiting(static_cast<int>(steps)),
                           shorts(UINT16_MAX));
        waiting_ = 0;
        if (hn::AllFalse(Tag(), errors < shorts(best_error_))) return;
        const Shorts least = hn::MinOfLanes(Tag(), errors);
        const std::size_t lane = hn::FindKnownFirstTrue(Tag(), errors == least);
        best_error_ = hn::GetLane(least);
        best_ = {lows_[lane], highs_[lane]};
        if (steps == Steps::seven) std::swap(best_[0], best_[1]);
    }

    /// They saturate, but far above the error of the block's plain range.
    HWY_INLINE Shorts errors_of_waiting(int steps) const {
        const Shorts low = hn::LoadU(Tag(), lows_.data());
        const Shorts span = hn::LoadU(Tag(), highs_.data()) - low;
        std::array<Shorts, 8> entries;
        entries[6] = shorts(0);
        entries[7] = shorts(255);
        // Multiplying by the reciprocal, rounded up, divides exactly up to 7 * 255.
        for (int i = 0; i <= steps; ++i)
            entries[i] = low + hn::MulHigh(span * shorts(i), shorts(65536 / steps + 1));
        Shorts sum = shorts(0);
        for (const int value : std::span(values_.data(), count_)) {
            Shorts nearest = shorts(UINT16_MAX);
#pragma GCC unroll 8
            for (const Shorts entry : entries) {
                const Shorts difference = entry - shorts(value);
                nearest = hn::Min(nearest, difference * difference);
            }
            sum = hn::SaturatedAdd(sum, nearest);
        }
        return sum;
    }

    std::array<int, block_texels> values_{};
    std::size_t count_ = 0;
    std::array<std::uint16_t, lanes> lows_{}, highs_{};
    std::size_t waiting_ = 0;
    std::array<int, 2> best_{};
    int best_error_ = UINT16_MAX;
};

std::uint64_t alpha_block(const BlockTexels& block, int first, int second) {
    std::uint64_t bits = first | second << 8;
    const std::array palette = alpha_palette(first, second);
    for (int i = 0; i < block_texels; ++i) {
        int nearest = INT32_MAX;
#pragma GCC unroll 8
        for (int index = 0; index < 8; ++index)
            nearest = std::min(nearest, std::abs(palette[index] - block.texels[i].a) * 8 + index);
        bits |= static_cast<std::uint64_t>(nearest & 7) << (16 + 3 * i);
    }
    return bits;
}

void encode_alpha_blocks(const BlockRun& run) {
    for (std::size_t index = run.begin; index < run.end; ++index) {
        const BlockTexels block = read_block(run.image, index);
        const auto [first, second] = AlphaSearch(block).run(run.options.method == Method::optimal);
        const std::uint64_t bits = alpha_block(block, first, second);
        std::memcpy(run.block(index), &bits, sizeof bits);
    }
}

}  // namespace
}  // namespace overfly::dxt::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace overfly::dxt {

void encode_alpha(const BlockRun& run) {
    OVERFLY_DXT_DISPATCH(run.options.instruction_set, encode_alpha_blocks)(run);
}

}  // namespace overfly::dxt
#endif
