#include "common/wavelet/transform.hpp"

#include <cassert>
#include <numeric>

#include "common/wavelet/lifting.hpp"

namespace overfly::wavelet {
namespace {

constexpr int max_levels = 5;

/// What mirroring does to a ramp at a tile's far edge, at one level.
struct EdgeEffect {
    float bias;  ///< The last low-pass sample's error, as a share of the step before it.
    float detail_share;
};

const EdgeEffect& edge_effect(Wavelet wavelet, int level) {
    static const auto table = [] {
        constexpr int size = 256;
        Plane ramp(size, 1 << max_levels);
        for (int y = 0; y < ramp.height(); ++y) std::iota(ramp.row(y), ramp.row(y) + size, 0.F);
        std::array<std::array<EdgeEffect, max_levels>, 2> result{};
        for (int kind = 0; kind < 2; ++kind) {
            for (int at = 0; at < max_levels; ++at) {
                const Subbands bands = forward(static_cast<Wavelet>(kind), ramp, at + 1);
                const int last = bands.low.width() - 1;
                const float* low = bands.low.row(0);
                result[kind][at] = {(low[last] - static_cast<float>(last << (at + 1))) /
                                        (low[last] - low[last - 1]),
                                    bands.details[at][0].at(last, 0) / (size + low[0] - low[last])};
            }
        }
        return result;
    }();
    return table[static_cast<int>(wavelet)].at(level);
}

void stretch_last_step(View low, float factor) {
    for (int y = 0; y < low.height; ++y) {
        float* last = low.row(y) + low.width - 1;
        *last = last[-1] + (*last - last[-1]) * factor;
    }
    float* last = low.row(low.height - 1);
    const float* before = low.row(low.height - 2);
    for (int x = 0; x < low.width; ++x) last[x] = before[x] + (last[x] - before[x]) * factor;
}

}  // namespace

void analyse(Wavelet wavelet, ConstView picture, Plane& low, Details& details) {
    assert(picture.width % 2 == 0 && picture.height % 2 == 0);
    const auto sized = [&](Plane& plane) {
        if (plane.width() != picture.width / 2 || plane.height() != picture.height / 2) {
            plane = Plane(picture.width / 2, picture.height / 2);
        }
        return view_of(plane);
    };
    lift_forward(wavelet, picture,
                 {sized(low), sized(details[0]), sized(details[1]), sized(details[2])});
}

void synthesise(Wavelet wavelet, ConstView low, const std::array<ConstView, 3>& details,
                View picture) {
    assert(picture.width == 2 * low.width && picture.height == 2 * low.height);
    lift_inverse(wavelet, {low, details[0], details[1], details[2]}, picture);
}

Subbands forward(Wavelet wavelet, const Plane& picture, int levels) {
    if (levels == 0) return {picture, {}};
    Subbands result{.details = std::vector<Details>(levels)};
    for (int level = 0; level < levels; ++level) {
        const Plane finer = std::move(result.low);
        result.low = {};
        analyse(wavelet, view_of(level == 0 ? picture : finer), result.low, result.details[level]);
    }
    return result;
}

Plane inverse(Wavelet wavelet, const Subbands& subbands, int l) {
    Plane picture = subbands.low;
    for (int level = static_cast<int>(subbands.details.size()) - 1; level >= 0; --level) {
        const Plane zeros = level < l ? Plane(picture.width(), picture.height()) : Plane();
        const auto detail = [&](int i) {
            return view_of(level < l ? zeros : subbands.details[level][i]);
        };
        Plane finer(2 * picture.width(), 2 * picture.height());
        synthesise(wavelet, view_of(picture), {detail(0), detail(1), detail(2)}, view_of(finer));
        picture = std::move(finer);
    }
    return picture;
}

void straighten_edge(Wavelet wavelet, int levels, View low) {
    if (levels > 0) stretch_last_step(low, 1 - edge_effect(wavelet, levels - 1).bias);
}

void bend_edge(Wavelet wavelet, int levels, View low) {
    if (levels > 0) stretch_last_step(low, 1 / (1 - edge_effect(wavelet, levels - 1).bias));
}

float edge_detail_share(Wavelet wavelet, int level) {
    return edge_effect(wavelet, level).detail_share;
}

Plane parent_share(Wavelet wavelet, const Plane& tile) {
    Plane low = forward(wavelet, tile, 2).low;
    straighten_edge(wavelet, 2, view_of(low));
    return low;
}

}  // namespace overfly::wavelet
