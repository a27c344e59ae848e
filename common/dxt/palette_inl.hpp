// Endpoints on the RGB565 grid, the palette that the decoder makes of them, and texels' indices.

#if defined(OVERFLY_DXT_PALETTE_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef OVERFLY_DXT_PALETTE_INL
#undef OVERFLY_DXT_PALETTE_INL
#else
#define OVERFLY_DXT_PALETTE_INL
#endif

#include "common/dxt/batch_inl.hpp"
#include "common/dxt/single_colour.hpp"

HWY_BEFORE_NAMESPACE();
namespace overfly::dxt::HWY_NAMESPACE {

/// Two colours anywhere in RGB space.
struct Segment {
    Colours first, second;
};

/// Two RGB565 colours, as whole codes for each channel, in either order.
struct Endpoints {
    Colours first, second;
    Floats step;
};

/// Endpoints with their squared error, less the sum of the texels' squares, which no choice
/// changes.
struct Fit {
    Endpoints endpoints;
    Floats error;
};

HWY_INLINE Segment select(Mask mask, const Segment& yes, const Segment& no) {
    return {select(mask, yes.first, no.first), select(mask, yes.second, no.second)};
}

HWY_INLINE Endpoints select(Mask mask, const Endpoints& yes, const Endpoints& no) {
    return {select(mask, yes.first, no.first), select(mask, yes.second, no.second),
            select(mask, yes.step, no.step)};
}

/// Ties go to `held`.
HWY_INLINE Fit better(const Fit& held, const Fit& other) {
    return {select(other.error < held.error, other.endpoints, held.endpoints),
            hn::Min(held.error, other.error)};
}

template <int Bits>
constexpr float top_code = (1 << Bits) - 1;

template <int Bits>
HWY_INLINE Floats nearest_code(Floats value) {
    return hn::Round(
        hn::Clamp(value * floats(top_code<Bits> / 255), floats(0), floats(top_code<Bits>)));
}

/// As dxt::expand: repeating the top bits multiplies by 8.25 or 4.0625, and rounds down.
template <int Bits>
HWY_INLINE Floats expand_code(Floats code) {
    return hn::Floor(code * floats(Bits == 5 ? 8.25F : 4.0625F));
}

HWY_INLINE Colours nearest_codes(const Colours& x) {
    return {nearest_code<5>(x.r), nearest_code<6>(x.g), nearest_code<5>(x.b)};
}

HWY_INLINE Colours expand_codes(const Colours& codes) {
    return {expand_code<5>(codes.r), expand_code<6>(codes.g), expand_code<5>(codes.b)};
}

HWY_INLINE Endpoints nearest_endpoints(const Segment& segment, Floats step) {
    return {nearest_codes(segment.first), nearest_codes(segment.second), step};
}

/// The decoder's entry one step from `from`. The tenth keeps a whole result from rounding down.
HWY_INLINE Floats interpolate(Floats from, Floats to, Floats step) {
    return hn::Floor(hn::MulAdd(to - from, step, from + floats(0.1F)));
}

HWY_INLINE Colours interpolate(const Colours& from, const Colours& to, Floats step) {
    return {interpolate(from.r, to.r, step), interpolate(from.g, to.g, step),
            interpolate(from.b, to.b, step)};
}

/// Finds the nearest of four colours. The scores are linear in the texel: four times its squared
/// distance to an entry less that to entry 0, plus the entry's number. For whole colours they are
/// exact, so the least one carries its index in its two lowest bits.
class NearestOfFour {
public:
    HWY_INLINE NearestOfFour(const Batch& batch, const std::array<Colours, 4>& entries) {
        const Floats base = batch.squared_length(entries[0]);
#pragma GCC unroll 3
        for (int k = 1; k < 4; ++k) {
            slopes_[k - 1] = (entries[0] - entries[k]) * batch.weights * floats(8);
            offsets_[k - 1] =
                hn::MulAdd(batch.squared_length(entries[k]) - base, floats(4), floats(k));
        }
    }

    HWY_INLINE Floats score(const Colours& texel) const {
        return hn::Min(hn::Min(dot_plus(texel, slopes_[0], offsets_[0]), floats(0)),
                       hn::Min(dot_plus(texel, slopes_[1], offsets_[1]),
                               dot_plus(texel, slopes_[2], offsets_[2])));
    }

private:
    std::array<Colours, 3> slopes_;
    std::array<Floats, 3> offsets_;
};

/// In the order of the indices.
HWY_INLINE std::array<Colours, 4> palette_of(const Endpoints& endpoints) {
    const Colours first = expand_codes(endpoints.first);
    const Colours second = expand_codes(endpoints.second);
    return {first, second, interpolate(first, second, endpoints.step),
            interpolate(second, first, endpoints.step)};
}

HWY_INLINE void look_up_codes(int bits, Floats value, Floats step, Floats& first, Floats& second) {
    const Ints slot = add_if(step == floats(three_colour_step), to_ints(value), ints(256));
    const Ints codes = hn::GatherIndex(IntTag(), single_colour_table(bits).data(), slot);
    first = to_floats(codes & ints(255));
    second = to_floats(hn::ShiftRight<8>(codes));
}

/// The endpoints with an entry nearest to the block's mean, and the error if all texels take it.
HWY_INLINE Fit single_colour_fit(const Batch& batch, Floats step) {
    Endpoints ends;
    ends.step = step;
    look_up_codes(5, batch.mean.r, step, ends.first.r, ends.second.r);
    look_up_codes(6, batch.mean.g, step, ends.first.g, ends.second.g);
    look_up_codes(5, batch.mean.b, step, ends.first.b, ends.second.b);
    const Colours entry = interpolate(expand_codes(ends.first), expand_codes(ends.second), step);
    return {ends, dot(entry * batch.weights, entry * batch.count - batch.sum * floats(2))};
}

/// The two halves of a ColourBlock.
struct ColourBlocks {
    Ints endpoints, indices;
};

/// Orders the endpoints as their number of colours demands, and gives each texel its nearest entry.
HWY_INLINE ColourBlocks make_blocks(const Batch& batch, const Endpoints& endpoints) {
    const Colours place_values = colours(2048, 32, 1);
    const Floats first = dot(endpoints.first, place_values);
    const Floats second = dot(endpoints.second, place_values);
    const Mask swap = hn::Xor(first < second, endpoints.step == floats(three_colour_step));
    const Endpoints ordered =
        select(swap, {endpoints.second, endpoints.first, endpoints.step}, endpoints);

    // Equal entries tie, and the lower index wins. So neither three colours nor equal endpoints,
    // which the decoder takes for three colours, ever get index 3.
    const NearestOfFour nearest(batch, palette_of(ordered));
    Ints indices = ints(0);
    for (int i = block_texels - 1; i >= 0; --i) {
        const Ints index = to_ints(nearest.score(batch.texels[i])) & ints(3);
        indices = hn::ShiftLeft<2>(indices) | index;
    }
    return {to_ints(select(swap, second, first)) |
                hn::ShiftLeft<16>(to_ints(select(swap, first, second))),
            indices | batch.transparent_indices};
}

}  // namespace overfly::dxt::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
