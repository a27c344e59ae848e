#pragma once

#include <algorithm>

#include "common/base/raster.hpp"

namespace overfly::codebook {

/// Red, green and blue in grey levels, and a zero, in one SIMD register.
using Colour = float __attribute__((vector_size(16)));
using ColourPlane = Raster<Colour>;

inline Colour grey(float level) {
    return Colour{level, level, level, 0};
}

inline float dot(Colour a, Colour b) {
    const Colour product = a * b;
    return product[0] + product[1] + product[2];
}

inline Colour colour_of(Rgba texel) {
    return Colour{static_cast<float>(texel.r), static_cast<float>(texel.g),
                  static_cast<float>(texel.b), 0};
}

inline Colour clamped(Colour colour) {
    colour = colour < 0 ? Colour{} : colour;
    return colour > 255 ? grey(255) : colour;
}

/// Rounded, clamped and opaque.
inline Rgba rgba_of(Colour colour) {
    const Colour rounded = clamped(colour) + 0.5F;
    return {static_cast<std::uint8_t>(rounded[0]), static_cast<std::uint8_t>(rounded[1]),
            static_cast<std::uint8_t>(rounded[2]), 255};
}

/// `convert` applied to every value.
template <typename T, typename Convert>
auto mapped(const Raster<T>& from, Convert convert) {
    using Result = decltype(convert(T{}));
    Raster<Result> to(from.width(), from.height(), Result{});
    std::ranges::transform(from.values(), to.values().begin(), convert);
    return to;
}

inline ColourPlane colours_of(const Image& image) {
    return mapped(image, [](Rgba texel) { return colour_of(texel); });
}

inline Image image_of(const ColourPlane& plane) {
    return mapped(plane, [](Colour colour) { return rgba_of(colour); });
}

/// Value (i, j) lies at position (i, j). Never reads outside a raster of at least 2×2.
template <typename T>
inline T bilinear(const Raster<T>& raster, float x, float y) {
    const int left = std::clamp(static_cast<int>(x), 0, raster.width() - 2);
    const int top = std::clamp(static_cast<int>(y), 0, raster.height() - 2);
    const float across = x - static_cast<float>(left);
    const T* above = raster.row(top) + left;
    const T* below = above + raster.width();
    const T upper = above[0] + (above[1] - above[0]) * across;
    const T lower = below[0] + (below[1] - below[0]) * across;
    return upper + (lower - upper) * (y - static_cast<float>(top));
}

}  // namespace overfly::codebook
