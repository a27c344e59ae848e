#include "common/wavelet/transform.hpp"

#include <cassert>

#include "common/wavelet/lifting.hpp"

namespace overfly::wavelet {
namespace {

constexpr int max_levels = 5;

/// How far the last low-pass sample of a ramp lies off it, as a share of its distance from the one
/// before.
float edge_bias(Wavelet wavelet, int levels) {
    static const auto table = [] {
        std::array<std::array<float, max_levels + 1>, 2> result{};
        Plane ramp(256, 1 << max_levels);
        for (int y = 0; y < ramp.height(); ++y) {
            for (int x = 0; x < ramp.width(); ++x) ramp.at(x, y) = static_cast<float>(x - 256);
        }
        for (int kind = 0; kind < 2; ++kind) {
            for (int level = 1; level <= max_levels; ++level) {
                const Plane low = forward(static_cast<Wavelet>(kind), ramp, level).low;
                const float* last = low.row(0) + low.width() - 1;
                result[kind][level] = (*last + static_cast<float>(1 << level)) / (*last - last[-1]);
            }
        }
        return result;
    }();
    return table[static_cast<int>(wavelet)].at(levels);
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
    if (levels > 0) stretch_last_step(low, 1 - edge_bias(wavelet, levels));
}

void bend_edge(Wavelet wavelet, int levels, View low) {
    if (levels > 0) stretch_last_step(low, 1 / (1 - edge_bias(wavelet, levels)));
}

Plane parent_share(Wavelet wavelet, const Plane& tile) {
    Plane low = forward(wavelet, tile, 2).low;
    straighten_edge(wavelet, 2, view_of(low));
    return low;
}

}  // namespace overfly::wavelet
