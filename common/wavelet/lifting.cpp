// Lifting steps of ITU-T T.800, annex F. The vertical steps trail each other by a row, and a row is
// split or merged while it is in the cache, so that a level takes one pass over the picture.
#include "common/wavelet/lifting.hpp"

#include <algorithm>
#include <vector>

#define HWY_DISABLED_TARGETS (HWY_SSSE3 | HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128)
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "common/wavelet/lifting.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace overfly::wavelet::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
constexpr hn::ScalableTag<float> wide;
constexpr hn::CappedTag<float, 1> single;

struct Scheme {
    int pair_count;
    std::array<float, 2> predict;
    std::array<float, 2> update;
    float low_gain;  ///< The high-pass gain is its inverse.
};

Scheme scheme_of(Wavelet wavelet) {
    if (wavelet == Wavelet::le_gall_53) return {1, {-0.5F}, {0.25F}, 1};
    return {2, {-1.586134342F, 0.882911075F}, {-0.052980118F, 0.443506852F}, 1 / 1.230174105F};
}

/// Calls body(tag, index) over `count` floats. The tail takes the same operations one at a time, so
/// that a sample's value does not depend on where its window starts.
template <typename Body>
HWY_INLINE void for_lanes(int count, Body body) {
    const int lanes = static_cast<int>(hn::Lanes(wide));
    int i = 0;
    for (; i + lanes <= count; i += lanes) body(wide, i);
    for (; i < count; ++i) body(single, i);
}

void lift(float* target, const float* a, const float* b, float weight, int count) {
    for_lanes(count, [=](auto d, int i) HWY_ATTR {
        const auto sum = hn::LoadU(d, a + i) + hn::LoadU(d, b + i);
        hn::StoreU(hn::MulAdd(hn::Set(d, weight), sum, hn::LoadU(d, target + i)), d, target + i);
    });
}

void scale(const float* from, float* to, float gain, int count) {
    for_lanes(count, [=](auto d, int i) HWY_ATTR {
        hn::StoreU(hn::LoadU(d, from + i) * hn::Set(d, gain), d, to + i);
    });
}

/// One row as even and odd samples, each with a spare float for its mirror image.
class SplitRow {
public:
    explicit SplitRow(int half) : half_(half), storage_(2 * half + 2) {}

    float* even() { return storage_.data(); }
    float* odd() { return storage_.data() + half_ + 2; }

    void predict(float weight) {
        even()[half_] = even()[half_ - 1];
        lift(odd(), even(), even() + 1, weight, half_);
    }
    void update(float weight) {
        odd()[-1] = odd()[0];
        lift(even(), odd() - 1, odd(), weight, half_);
    }
    void split(const float* row) {
        for_lanes(half_, [&](auto d, int i) HWY_ATTR {
            hn::Vec<decltype(d)> evens;
            hn::Vec<decltype(d)> odds;
            hn::LoadInterleaved2(d, row + 2 * i, evens, odds);
            hn::StoreU(evens, d, even() + i);
            hn::StoreU(odds, d, odd() + i);
        });
    }
    void merge(float* row) {
        for_lanes(half_, [&](auto d, int i) HWY_ATTR {
            hn::StoreInterleaved2(hn::LoadU(d, even() + i), hn::LoadU(d, odd() + i), d,
                                  row + 2 * i);
        });
    }

private:
    int half_;
    std::vector<float> storage_;
};

/// The vertical steps on row pair y, where even(y) and odd(y) give its rows.
template <typename Even, typename Odd>
struct Columns {
    Even even;
    Odd odd;
    int width;
    int pairs;

    void predict(int y, float weight) const {
        if (y < 0 || y >= pairs) return;
        lift(odd(y), even(y), even(std::min(y + 1, pairs - 1)), weight, width);
    }
    void update(int y, float weight) const {
        if (y < 0 || y >= pairs) return;
        lift(even(y), odd(std::max(y - 1, 0)), odd(y), weight, width);
    }
};

template <typename Even, typename Odd>
Columns(Even, Odd, int, int) -> Columns<Even, Odd>;

}  // namespace

void forward_level(Wavelet wavelet, ConstView picture, const std::array<View, 4>& subbands) {
    const Scheme scheme = scheme_of(wavelet);
    const int half = picture.width / 2;
    const int pairs = picture.height / 2;
    SplitRow row(half);
    for (int y = 0; y < pairs + scheme.pair_count; ++y) {
        for (int parity = 0; parity < 2 && y < pairs; ++parity) {
            row.split(picture.row(2 * y + parity));
            for (int i = 0; i < scheme.pair_count; ++i) {
                row.predict(scheme.predict[i]);
                row.update(scheme.update[i]);
            }
            scale(row.even(), subbands[2 * parity].row(y), scheme.low_gain, half);
            scale(row.odd(), subbands[2 * parity + 1].row(y), 1 / scheme.low_gain, half);
        }
        for (int side = 0; side < 2; ++side) {
            const Columns columns{[&](int at) { return subbands[side].row(at); },
                                  [&](int at) { return subbands[2 + side].row(at); }, half, pairs};
            for (int i = 0; i < scheme.pair_count; ++i) {
                columns.predict(y - 1 - i, scheme.predict[i]);
                columns.update(y - 1 - i, scheme.update[i]);
            }
        }
    }
    if (scheme.low_gain == 1) return;
    for (int band = 0; band < 4; ++band) {
        const float gain = band < 2 ? scheme.low_gain : 1 / scheme.low_gain;
        for (int y = 0; y < pairs; ++y)
            scale(subbands[band].row(y), subbands[band].row(y), gain, half);
    }
}

void inverse_level(Wavelet wavelet, const std::array<ConstView, 4>& subbands, View picture) {
    const Scheme scheme = scheme_of(wavelet);
    const int half = picture.width / 2;
    const int pairs = picture.height / 2;
    const Columns columns{[&](int at) { return picture.row(2 * at); },
                          [&](int at) { return picture.row(2 * at + 1); }, picture.width, pairs};
    SplitRow row(half);
    for (int y = 0; y < pairs + scheme.pair_count; ++y) {
        for (int parity = 0; parity < 2 && y < pairs; ++parity) {
            const float gain = parity == 0 ? 1 / scheme.low_gain : scheme.low_gain;
            scale(subbands[2 * parity].row(y), row.even(), gain / scheme.low_gain, half);
            scale(subbands[2 * parity + 1].row(y), row.odd(), gain * scheme.low_gain, half);
            for (int i = scheme.pair_count - 1; i >= 0; --i) {
                row.update(-scheme.update[i]);
                row.predict(-scheme.predict[i]);
            }
            row.merge(picture.row(2 * y + parity));
        }
        for (int lag = 0; lag < scheme.pair_count; ++lag) {
            const int i = scheme.pair_count - 1 - lag;
            columns.update(y - lag, -scheme.update[i]);
            columns.predict(y - lag - 1, -scheme.predict[i]);
        }
    }
}

}  // namespace overfly::wavelet::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace overfly::wavelet {

HWY_EXPORT(forward_level);
HWY_EXPORT(inverse_level);

void lift_forward(Wavelet wavelet, ConstView picture, const std::array<View, 4>& subbands) {
    HWY_DYNAMIC_DISPATCH(forward_level)(wavelet, picture, subbands);
}

void lift_inverse(Wavelet wavelet, const std::array<ConstView, 4>& subbands, View picture) {
    HWY_DYNAMIC_DISPATCH(inverse_level)(wavelet, subbands, picture);
}

}  // namespace overfly::wavelet
#endif
