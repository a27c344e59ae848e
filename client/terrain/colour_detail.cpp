#include "client/terrain/colour_detail.hpp"

#include <algorithm>
#include <cmath>

namespace overfly::terrain {
namespace {

/// JPEG 2000's irreversible colour transform.
struct Ycc {
    float y;
    float cb;
    float cr;

    Ycc(float r, float g, float b)
        : y(0.299F * r + 0.587F * g + 0.114F * b), cb((b - y) / 1.772F), cr((r - y) / 1.402F) {}
};

/// A coefficient's size on the scale of the low-pass band beside it, for HL, LH and HH.
constexpr std::array<float, 3> subband_scales{0.5F, 0.5F, 0.25F};
/// At level 0, what is smaller than this on that scale is only the decoder's rounding of a zero.
constexpr float largest_zero = 0.1F;
/// The ratios are fitted to squares of 3×3 cells of this many samples a side.
constexpr int ratio_cell = 2;

/// The quantiser's step, from the least coefficient of brightness, which lies in the middle of the
/// first interval. Infinity if there is none.
float brightness_step(const std::vector<PlaneCoefficients>& planes, int level, float zero) {
    float least = INFINITY;
    for (int side = 0; side < 3; ++side) {
        const auto values = [&](int plane) { return planes[plane].details[level][side].values(); };
        const std::span<const float> r = values(0), g = values(1), b = values(2);
        for (std::size_t i = 0; i < r.size(); ++i) {
            const float size = std::abs(Ycc(r[i], g[i], b[i]).y) * subband_scales[side];
            least = std::min(least, size > zero ? size : INFINITY);
        }
    }
    return least / 1.5F;
}

/// The sum of the 3×3 values around each, with the edges repeated.
Plane neighbourhood_sums(const Plane& plane) {
    const int side = plane.width();
    Plane sums(side, side);
    std::vector<float> padded(side + 2);
    for (int y = 0; y < side; ++y) {
        const float* above = plane.row(std::max(y - 1, 0));
        const float* below = plane.row(std::min(y + 1, side - 1));
        const float* own = plane.row(y);
        float* __restrict columns = padded.data() + 1;
        for (int x = 0; x < side; ++x) columns[x] = above[x] + own[x] + below[x];
        columns[-1] = columns[0];
        columns[side] = columns[side - 1];
        float* __restrict out = sums.row(y);
        for (int x = 0; x < side; ++x) out[x] = columns[x - 1] + columns[x] + columns[x + 1];
    }
    return sums;
}

/// For each cell, how Cb and Cr change with Y: a least-squares fit to the low-pass band's own
/// detail, held toward 0 where that is faint beside the step.
std::array<Plane, 2> colour_ratios(const std::vector<PlaneCoefficients>& planes, int level,
                                   float step) {
    std::array<Plane, 3> sums;
    for (int plane = 0; plane < 3; ++plane)
        sums[plane] = neighbourhood_sums(planes[plane].lows[level]);
    const int side = sums[0].width();
    std::array<Plane, 3> moments;
    moments.fill(Plane(side / ratio_cell, side / ratio_cell));
    for (int y = 0; y < side; ++y) {
        for (int x = 0; x < side; ++x) {
            const auto detail = [&](int plane) {
                return planes[plane].lows[level].at(x, y) - sums[plane].at(x, y) * (1.F / 9);
            };
            const Ycc change(detail(0), detail(1), detail(2));
            moments[0].at(x / ratio_cell, y / ratio_cell) += change.y * change.y;
            moments[1].at(x / ratio_cell, y / ratio_cell) += change.y * change.cb;
            moments[2].at(x / ratio_cell, y / ratio_cell) += change.y * change.cr;
        }
    }
    const Plane energies = neighbourhood_sums(moments[0]);
    const float faint = 0.1F * step * step * 9 * ratio_cell * ratio_cell;
    std::array ratios{neighbourhood_sums(moments[1]), neighbourhood_sums(moments[2])};
    for (Plane& ratio : ratios) {
        for (std::size_t i = 0; i < ratio.values().size(); ++i)
            ratio.values()[i] /= energies.values()[i] + faint;
    }
    return ratios;
}

}  // namespace

void restore_colour_detail(std::vector<PlaneCoefficients>& planes, int level) {
    const float zero = largest_zero / static_cast<float>(1 << level);
    const float step = brightness_step(planes, level, zero);
    if (std::isinf(step)) return;
    const auto [blue_ratios, red_ratios] = colour_ratios(planes, level, step);
    for (int side = 0; side < 3; ++side) {
        const float least = zero / subband_scales[side];
        // A larger coefficient would have arrived.
        const float most = 0.75F * step / subband_scales[side];
        Plane& reds = planes[0].details[level][side];
        for (int y = 0; y < reds.height(); ++y) {
            float* r = reds.row(y);
            float* g = planes[1].details[level][side].row(y);
            float* b = planes[2].details[level][side].row(y);
            for (int x = 0; x < reds.width(); ++x) {
                const Ycc held(r[x], g[x], b[x]);
                if (std::abs(held.y) < least) continue;
                const auto missing = [&](float colour, const Plane& ratios) {
                    const float expected = held.y * ratios.at(x / ratio_cell, y / ratio_cell);
                    return std::abs(colour) < least ? std::clamp(expected, -most, most) : 0;
                };
                const float cb = missing(held.cb, blue_ratios);
                const float cr = missing(held.cr, red_ratios);
                r[x] += 1.402F * cr;
                g[x] -= 0.344136F * cb + 0.714136F * cr;
                b[x] += 1.772F * cb;
            }
        }
    }
}

}  // namespace overfly::terrain
