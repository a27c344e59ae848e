// The method for streaming: a few likely clusterings, each fitted exactly to the RGB565 grid.

#if defined(OVERFLY_DXT_FAST_FIT_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef OVERFLY_DXT_FAST_FIT_INL
#undef OVERFLY_DXT_FAST_FIT_INL
#else
#define OVERFLY_DXT_FAST_FIT_INL
#endif

#include "common/dxt/least_squares_inl.hpp"
#include "common/dxt/line_fit_inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace overfly::dxt::HWY_NAMESPACE {

/// Moves both ends inward by a share of the length, then outward by a distance in 8-bit levels.
HWY_INLINE Segment resized(const Segment& segment, float inward_share, float outward_levels) {
    const Colours direction = segment.second - segment.first;
    const Floats outward_share =
        hn::Sqrt(inverse(dot(direction, direction))) * floats(outward_levels);
    const Colours shift = direction * (floats(inward_share) - outward_share);
    return {segment.first + shift, segment.second - shift};
}

HWY_INLINE Fit fit_along(const Batch& batch, const Segment& segment, Floats step) {
    return fit_clusters(batch, clusters_along(batch, segment, step), step);
}

/// Two rounds of clustering and least squares, of which only the last rounds to the grid.
HWY_INLINE Fit descend_from(const Batch& batch, const Segment& start) {
    const Clusters clusters = clusters_along(batch, start, batch.step);
    return fit_along(batch, least_squares(batch, clusters, batch.step), batch.step);
}

inline HWY_NOINLINE Endpoints fast_fit(const Batch& batch) {
    const Segment span = span_along(batch, principal_axis(batch, covariance_of(batch), 1));
    // Least squares stops at the nearest local minimum, so two starts gain more than more rounds.
    // The wide one lets a block of little contrast use the finer steps of its inner entries.
    Fit fit = better(descend_from(batch, resized(span, 0.12F, 0)),
                     descend_from(batch, resized(span, 0.05F, 5)));
    fit = better(fit, single_colour_fit(batch, batch.step));
    // Rounding has moved the palette, and some texels now belong to another entry.
    const Endpoints& ends = fit.endpoints;
    const Segment rounded{expand_codes(ends.first), expand_codes(ends.second)};
    return better(fit, fit_along(batch, rounded, batch.step)).endpoints;
}

}  // namespace overfly::dxt::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
