#pragma once

#include <cassert>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace overfly {

/// A rectangle of values, row by row from the top.
template <typename T>
class Raster {
public:
    Raster() = default;
    Raster(int width, int height, T value = {})
        : width_(width),
          height_(height),
          values_(static_cast<std::size_t>(width) * height, value) {}

    int width() const { return width_; }
    int height() const { return height_; }
    bool empty() const { return values_.empty(); }
    std::size_t size_bytes() const { return values_.size() * sizeof(T); }

    T* row(int y) { return values_.data() + static_cast<std::ptrdiff_t>(y) * width_; }
    const T* row(int y) const { return values_.data() + static_cast<std::ptrdiff_t>(y) * width_; }
    T& at(int x, int y) {
        assert(x >= 0 && x < width_ && y >= 0 && y < height_);
        return row(y)[x];
    }
    const T& at(int x, int y) const {
        assert(x >= 0 && x < width_ && y >= 0 && y < height_);
        return row(y)[x];
    }
    std::span<T> values() { return values_; }
    std::span<const T> values() const { return values_; }

    bool operator==(const Raster&) const = default;

private:
    int width_ = 0;
    int height_ = 0;
    std::vector<T> values_;
};

struct Rgba {
    std::uint8_t r, g, b, a;

    bool operator==(const Rgba&) const = default;
};

using Image = Raster<Rgba>;
using Plane = Raster<float>;

}  // namespace overfly
