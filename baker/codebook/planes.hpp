#pragma once

#include <cmath>
#include <vector>

#include "common/base/rect.hpp"
#include "common/codebook/colour.hpp"
#include "common/codebook/level.hpp"

namespace overfly::codebook {

/// Four numbers of any meaning in one SIMD register.
using Lanes = Colour;

inline float sum_of(Lanes lanes) {
    return lanes[0] + lanes[1] + lanes[2] + lanes[3];
}

template <typename T>
Rect rect_of(const Raster<T>& raster) {
    return {0, 0, raster.width(), raster.height()};
}

/// Square number `index` of those that cover a raster of this width, row by row.
inline Rect square_at(int index, int side, int raster_width) {
    const int columns = raster_width / side;
    return Rect{0, 0, side, side}.moved(index % columns * side, index / columns * side);
}

template <typename T>
Raster<T> cropped(const Raster<T>& from, const Rect& rect) {
    Raster<T> to(rect.width(), rect.height(), T{});
    for (int y = 0; y < to.height(); ++y)
        std::copy_n(from.row(rect.y0 + y) + rect.x0, to.width(), to.row(y));
    return to;
}

template <typename T>
void paste(const Raster<T>& from, int left, int top, Raster<T>& to) {
    for (int y = 0; y < from.height(); ++y)
        std::copy_n(from.row(y), from.width(), to.row(top + y) + left);
}

inline float mean_of(const Plane& plane, const Rect& rect) {
    float sum = 0;
    for (int y = rect.y0; y < rect.y1; ++y)
        for (int x = rect.x0; x < rect.x1; ++x) sum += plane.at(x, y);
    return sum / static_cast<float>(rect.width() * rect.height());
}

/// Summed over red, green and blue.
inline double squared_error(const ColourPlane& a, const ColourPlane& b, const Rect& rect) {
    double total = 0;
    for (int y = rect.y0; y < rect.y1; ++y) {
        Colour row{};
        for (int x = rect.x0; x < rect.x1; ++x) {
            const Colour difference = a.at(x, y) - b.at(x, y);
            row += difference * difference;
        }
        total += sum_of(row);
    }
    return total;
}

/// a − b.
inline ColourPlane difference(ColourPlane a, const ColourPlane& b) {
    std::ranges::transform(a.values(), b.values(), a.values().begin(), std::minus{});
    return a;
}

/// Detail lies about zero, and the texels that hold it about neutral_grey.
inline ColourPlane as_texels(const ColourPlane& detail) {
    return mapped(detail, [](Colour colour) { return colour + grey(neutral_grey); });
}

inline ColourPlane as_detail(const ColourPlane& texels) {
    return mapped(texels, [](Colour colour) { return clamped(colour) - grey(neutral_grey); });
}

inline Plane grey_of(const ColourPlane& plane) {
    return mapped(plane, [](Colour colour) { return sum_of(colour) / 3; });
}

/// Bilinear, with the corner values on the corners.
inline ColourPlane resized(const ColourPlane& from, Size size) {
    ColourPlane to(size.width, size.height, Colour{});
    const float step_x = static_cast<float>(from.width() - 1) / (size.width - 1);
    const float step_y = static_cast<float>(from.height() - 1) / (size.height - 1);
    for (int y = 0; y < size.height; ++y)
        for (int x = 0; x < size.width; ++x) to.at(x, y) = bilinear(from, x * step_x, y * step_y);
    return to;
}

/// A Gaussian filter, with the edges repeated.
template <typename T>
Raster<T> blurred(const Raster<T>& from, float sigma) {
    const int radius = static_cast<int>(std::ceil(2 * sigma));
    std::vector<float> taps;
    float total = 0;
    for (int i = -radius; i <= radius; ++i)
        total += taps.emplace_back(std::exp(-0.5F * i * i / (sigma * sigma)));
    const int width = from.width();
    Raster<T> to(width, from.height(), T{});
    std::vector<T> line(width + 2 * radius);
    for (int y = 0; y < from.height(); ++y) {
        std::ranges::fill(line, T{});
        for (int i = 0; i <= 2 * radius; ++i) {
            const T* row = from.row(std::clamp(y + i - radius, 0, from.height() - 1));
            const float tap = taps[i] / total;
            for (int x = 0; x < width; ++x) line[radius + x] += row[x] * tap;
        }
        std::fill_n(line.begin(), radius, line[radius]);
        std::fill_n(line.end() - radius, radius, line[radius + width - 1]);
        T* row = to.row(y);
        for (int i = 0; i <= 2 * radius; ++i) {
            const float tap = taps[i] / total;
            for (int x = 0; x < width; ++x) row[x] += line[x + i] * tap;
        }
    }
    return to;
}

}  // namespace overfly::codebook
