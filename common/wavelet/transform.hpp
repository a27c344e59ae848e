#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include "common/base/raster.hpp"
#include "common/base/rect.hpp"
#include "common/base/wavelet_kind.hpp"

/// JPEG 2000's transforms in floating point, mirrored at the edges. The low-pass band sits on the
/// even samples and keeps the mean, and a high-pass sample is what prediction missed.
namespace overfly::wavelet {

/// Part of a plane.
template <typename T>
struct BasicView {
    T* origin = nullptr;
    std::ptrdiff_t stride = 0;
    int width = 0;
    int height = 0;

    T* row(int y) const { return origin + y * stride; }
    BasicView part(const Rect& rect) const {
        return {row(rect.y0) + rect.x0, stride, rect.width(), rect.height()};
    }
    operator BasicView<const T>() const { return {origin, stride, width, height}; }
};
using View = BasicView<float>;
using ConstView = BasicView<const float>;

inline View view_of(Plane& plane) {
    return {plane.row(0), plane.width(), plane.width(), plane.height()};
}
inline ConstView view_of(const Plane& plane) {
    return {plane.row(0), plane.width(), plane.width(), plane.height()};
}

/// A level's detail subbands: high-pass across (HL), high-pass down (LH), and both (HH).
using Details = std::array<Plane, 3>;

/// One level forward. Both sides of `picture` must be even.
void analyse(Wavelet wavelet, ConstView picture, Plane& low, Details& details);

/// One level back, into a `picture` twice as wide and high as each subband.
void synthesise(Wavelet wavelet, ConstView low, const std::array<ConstView, 3>& details,
                View picture);

struct Subbands {
    Plane low;
    std::vector<Details> details;  ///< The finest level first.
};

/// Both sides of `picture` must be multiples of 2^levels.
Subbands forward(Wavelet wavelet, const Plane& picture, int levels);

/// The l-approximation: the inverse, at full size, with the finest 3·l subbands taken as zero.
Plane inverse(Wavelet wavelet, const Subbands& subbands, int l = 0);

/// Mirroring lifts the last column and row of a ramp's low-pass band off the ramp, which would
/// show as a line in the shading. This puts them back, for a tile's band `levels` down.
void straighten_edge(Wavelet wavelet, int levels, View low);

/// Undoes straighten_edge().
void bend_edge(Wavelet wavelet, int levels, View low);

/// Mirroring also leaves a ramp's slope in the last detail sample of each level, 0 being the
/// finest. This is that sample, as a share of the step from the last low-pass sample to the next
/// tile's first.
float edge_detail_share(Wavelet wavelet, int level);

/// What a tile gives to its parent: its low-pass band two levels down, straightened. It depends on
/// no other tile.
Plane parent_share(Wavelet wavelet, const Plane& tile);

}  // namespace overfly::wavelet
