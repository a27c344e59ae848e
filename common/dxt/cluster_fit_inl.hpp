// Cluster fit with single-colour fit, after Simon Brown's method as Ye et al. describe it.

#if defined(OVERFLY_DXT_CLUSTER_FIT_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef OVERFLY_DXT_CLUSTER_FIT_INL
#undef OVERFLY_DXT_CLUSTER_FIT_INL
#else
#define OVERFLY_DXT_CLUSTER_FIT_INL
#endif

#include "common/dxt/least_squares_inl.hpp"
#include "common/dxt/line_fit_inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace overfly::dxt::HWY_NAMESPACE {

/// Element i is the cluster of the texels from the i-th on, in their order along the axis.
using Tails = std::array<Cluster, block_texels + 1>;

HWY_INLINE Tails tails_along(const Batch& batch, const Colours& axis) {
    const Ruler ruler(batch, axis);
    std::array<Floats, block_texels> positions;
    std::array<Ints, block_texels> texels = batch.packed;
    for (int i = 0; i < block_texels; ++i) positions[i] = ruler.position(i);
    // Odd-even transposition: every lane makes the same comparisons, and ties keep their order.
    for (int pass = 0; pass < block_texels; ++pass) {
        for (int i = pass % 2; i + 1 < block_texels; i += 2) {
            const Floats left = positions[i];
            const Floats right = positions[i + 1];
            const Ints left_texel = texels[i];
            positions[i] = hn::Min(left, right);
            positions[i + 1] = hn::Max(left, right);
            texels[i] = select(right < left, texels[i + 1], left_texel);
            texels[i + 1] = select(right < left, left_texel, texels[i + 1]);
        }
    }
    Tails tails;
    tails.back() = {floats(0), colours(0, 0, 0)};
    for (int i = block_texels - 1; i >= 0; --i)
        tails[i] =
            tails[i + 1] + Cluster{to_floats(hn::ShiftRight<24>(texels[i])), unpack(texels[i])};
    return tails;
}

/// Keeps the best of the ways to cut the ordered texels into clusters.
class CutSearch {
public:
    HWY_INLINE CutSearch(const Batch& batch, const Tails& tails, const Fit& start)
        : batch_(batch),
          tails_(tails),
          flat_error_(hn::Neg(dot(batch.mean * batch.weights, batch.sum))),
          inverse_count_(inverse(batch.count)),
          best_(start) {
        const Colours root_weights{hn::Sqrt(batch.weights.r), hn::Sqrt(batch.weights.g),
                                   hn::Sqrt(batch.weights.b)};
        for (std::size_t i = 0; i < tails.size(); ++i)
            centred_[i] = (tails[i].sum - batch.mean * tails[i].count) * root_weights;
    }

    /// Only the lanes in `wanted` may take the result.
    HWY_INLINE void try_four_colours(Mask wanted) {
        for (int i = 0; i <= block_texels; ++i) {
            for (int j = i; j <= block_texels; ++j) {
                const Colours covariance = centred_[i] + centred_[j];
                const Floats places = tails_[i].count + tails_[j].count;
                const Floats squares = hn::MulAdd(tails_[j].count, floats(3), tails_[i].count);
                for (int k = j; k <= block_texels; ++k) {
                    const Floats count = tails_[k].count;
                    const Mask hopeful =
                        hn::And(wanted, may_win(covariance + centred_[k], places + count,
                                                hn::MulAdd(count, floats(5), squares)));
                    if (any(hopeful)) try_cuts(i, j, k, four_colour_step, hopeful);
                }
            }
        }
    }

    HWY_INLINE void try_three_colours() {
        for (int i = 0; i <= block_texels; ++i) {
            for (int k = i; k <= block_texels; ++k) {
                const Mask hopeful =
                    may_win(centred_[i] + centred_[k], tails_[i].count + tails_[k].count,
                            hn::MulAdd(tails_[k].count, floats(3), tails_[i].count));
                if (any(hopeful)) try_cuts(i, i, k, three_colour_step, hopeful);
            }
        }
    }

    HWY_INLINE const Fit& best() const { return best_; }

private:
    /// Whether the error before rounding to the grid is below the best so far. Each texel's place
    /// in the palette is counted in whole steps; the arguments are sums over the texels.
    HWY_INLINE Mask may_win(const Colours& covariance, Floats places, Floats squared_places) const {
        const Floats variance = hn::NegMulAdd(places * inverse_count_, places, squared_places);
        return dot(covariance, covariance) > (flat_error_ - best_.error) * variance;
    }

    HWY_INLINE void try_cuts(int i, int j, int k, float step, Mask hopeful) {
        Fit fit = fit_clusters(batch_, clusters_between(batch_, tails_[i], tails_[j], tails_[k]),
                               floats(step));
        fit.error = select(hopeful, fit.error, best_.error);
        best_ = better(best_, fit);
    }

    const Batch& batch_;
    const Tails& tails_;
    std::array<Colours, block_texels + 1> centred_;
    Floats flat_error_;  ///< With every texel at the mean.
    Floats inverse_count_;
    Fit best_;
};

inline HWY_NOINLINE Endpoints cluster_fit(const Batch& batch) {
    const Colours axis = principal_axis(batch, covariance_of(batch), thorough_power_iterations);
    Fit start = single_colour_fit(batch, batch.step);
    if (batch.three_colours_allowed)
        start = better(start, single_colour_fit(batch, floats(three_colour_step)));
    // A likely clustering goes first, so that most of the others fall to the cheap test.
    const Clusters likely = clusters_along(batch, span_along(batch, axis), batch.step);
    start = better(start, fit_clusters(batch, likely, batch.step));

    const Tails tails = tails_along(batch, axis);
    CutSearch search(batch, tails, start);
    search.try_four_colours(batch.step == floats(four_colour_step));
    if (batch.three_colours_allowed) search.try_three_colours();
    return search.best().endpoints;
}

}  // namespace overfly::dxt::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
