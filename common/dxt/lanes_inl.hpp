// Numbers and colours with one block in each lane. Like every *_inl.hpp file, this is compiled once
// for each instruction set, which is what its unusual include guard allows.

#if defined(OVERFLY_DXT_LANES_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef OVERFLY_DXT_LANES_INL
#undef OVERFLY_DXT_LANES_INL
#else
#define OVERFLY_DXT_LANES_INL
#endif

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace overfly::dxt::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

using FloatTag = hn::ScalableTag<float>;
using IntTag = hn::RebindToSigned<FloatTag>;
using WordTag = hn::RebindToUnsigned<FloatTag>;
using Floats = hn::Vec<FloatTag>;
using Ints = hn::Vec<IntTag>;
using Mask = hn::Mask<FloatTag>;

constexpr std::size_t lanes = hn::MaxLanes(FloatTag());

HWY_INLINE Floats floats(float value) {
    return hn::Set(FloatTag(), value);
}
HWY_INLINE Ints ints(int value) {
    return hn::Set(IntTag(), value);
}
HWY_INLINE Floats to_floats(Ints value) {
    return hn::ConvertTo(FloatTag(), value);
}
HWY_INLINE Mask to_mask(hn::Mask<IntTag> mask) {
    return hn::RebindMask(FloatTag(), mask);
}
HWY_INLINE Mask every_lane() {
    return hn::FirstN(FloatTag(), lanes);
}
HWY_INLINE bool any(Mask mask) {
    return !hn::AllFalse(FloatTag(), mask);
}
HWY_INLINE bool all(Mask mask) {
    return hn::AllTrue(FloatTag(), mask);
}

HWY_INLINE Floats select(Mask mask, Floats yes, Floats no) {
    return hn::IfThenElse(mask, yes, no);
}
HWY_INLINE Ints select(Mask mask, Ints yes, Ints no) {
    return hn::IfThenElse(hn::RebindMask(IntTag(), mask), yes, no);
}

/// Rounds a value below 2^22 to the nearest integer. Adding 1.5 * 2^23 leaves that in the low bits,
/// which spares the overflow checks of a conversion.
HWY_INLINE Ints to_ints(Floats value) {
    const Floats shift = floats(12582912);
    return hn::BitCast(IntTag(), value + shift) - hn::BitCast(IntTag(), shift);
}

HWY_INLINE Ints add_if(Mask mask, Ints sum, Ints term) {
#if HWY_TARGET == HWY_AVX3
    return select(mask, sum + term, sum);  // One masked instruction.
#else
    return sum + hn::IfThenElseZero(hn::RebindMask(IntTag(), mask), term);
#endif
}

/// 1 / value, and finite where the value is zero.
HWY_INLINE Floats inverse(Floats value) {
    return floats(1) / hn::Max(value, floats(1e-12F));
}

struct Colours {
    Floats r, g, b;
};

HWY_INLINE Colours colours(float r, float g, float b) {
    return {floats(r), floats(g), floats(b)};
}
HWY_INLINE Colours operator+(const Colours& x, const Colours& y) {
    return {x.r + y.r, x.g + y.g, x.b + y.b};
}
HWY_INLINE Colours operator-(const Colours& x, const Colours& y) {
    return {x.r - y.r, x.g - y.g, x.b - y.b};
}
HWY_INLINE Colours operator*(const Colours& x, const Colours& y) {
    return {x.r * y.r, x.g * y.g, x.b * y.b};
}
HWY_INLINE Colours operator*(const Colours& x, Floats factor) {
    return {x.r * factor, x.g * factor, x.b * factor};
}

HWY_INLINE Floats dot(const Colours& x, const Colours& y) {
    return hn::MulAdd(x.b, y.b, hn::MulAdd(x.g, y.g, x.r * y.r));
}
HWY_INLINE Floats dot_plus(const Colours& x, const Colours& y, Floats offset) {
    return hn::MulAdd(x.b, y.b, hn::MulAdd(x.g, y.g, hn::MulAdd(x.r, y.r, offset)));
}
HWY_INLINE Colours select(Mask mask, const Colours& yes, const Colours& no) {
    return {select(mask, yes.r, no.r), select(mask, yes.g, no.g), select(mask, yes.b, no.b)};
}

/// From the bytes of an Rgba.
HWY_INLINE Colours unpack(Ints texel) {
    return {to_floats(texel & ints(255)), to_floats(hn::ShiftRight<8>(texel) & ints(255)),
            to_floats(hn::ShiftRight<16>(texel) & ints(255))};
}

}  // namespace overfly::dxt::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
