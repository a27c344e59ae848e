#include "client/terrain/low_band.hpp"

#include <algorithm>

#include "client/terrain/junction.hpp"

namespace overfly::terrain {
namespace {

using wavelet::view_of;

Plane weights_of(const Mask& mask, int side) {
    Plane weights(side, side);
    mask.fill({0, 0, side, side}, side, view_of(weights));
    return weights;
}

/// Exactly `own` where the weight is 1, whatever the parent holds.
Plane blended(const Plane& own, const Plane* parent, const Plane& weights) {
    Plane result = own;
    for (std::size_t i = 0; i < result.values().size(); ++i) {
        const float weight = weights.values()[i];
        result.values()[i] =
            weight * own.values()[i] + (parent ? (1 - weight) * parent->values()[i] : 0);
    }
    return result;
}

NextLows next_lows(const LowBandRecipe& recipe, std::size_t plane, int level) {
    NextLows next;
    if (recipe.right) {
        const Plane& low = recipe.right->planes[plane].lows[level];
        next.right = {low.row(0), low.width()};
    }
    if (recipe.below) next.below = {recipe.below->planes[plane].lows[level].row(0), 1};
    return next;
}

}  // namespace

bool LowBandRecipe::uses_parent() const {
    return std::ranges::any_of(masks,
                               [](const Mask& mask) { return mask.form != Mask::Form::whole; });
}

Planes compose_low_band(Wavelet wavelet, const LowBandRecipe& recipe, const Planes& from_parent) {
    constexpr int level_count = coarsest_level - low_level;
    std::array<Plane, level_count + 1> weights;
    for (int i = 0; i <= level_count; ++i) {
        weights[i] = weights_of(recipe.masks[i], low_side >> std::min(i + 1, level_count));
    }

    Planes result;
    for (std::size_t plane = 0; plane < recipe.own->planes.size(); ++plane) {
        const PlaneCoefficients& own = recipe.own->planes[plane];
        const bool has_parent = !from_parent.empty();
        const wavelet::Subbands parent =
            has_parent ? wavelet::forward(wavelet, from_parent[plane], level_count)
                       : wavelet::Subbands{};
        Plane low =
            has_parent ? blended(own.lows.back(), &parent.low, weights.back()) : own.lows.back();
        for (int i = level_count - 1; i >= 0; --i) {
            const int level = low_level + i;
            wavelet::Details details;
            for (int side = 0; side < 3; ++side) {
                details[side] =
                    blended(own.details[level][side],
                            has_parent ? &parent.details[i][side] : nullptr, weights[i]);
            }
            // Where the parent makes up for the mask, it brings the slope into the next tile along.
            join_next_tiles(wavelet, level, view_of(low), next_lows(recipe, plane, level),
                            has_parent ? wavelet::View{} : view_of(weights[i]),
                            recipe.slack / static_cast<float>(1 << i), view_of(details[0]),
                            view_of(details[1]));
            Plane finer(2 * low.width(), 2 * low.height());
            wavelet::synthesise(wavelet, view_of(low),
                                {view_of(details[0]), view_of(details[1]), view_of(details[2])},
                                view_of(finer));
            low = std::move(finer);
        }
        result.push_back(std::move(low));
    }
    return result;
}

}  // namespace overfly::terrain
