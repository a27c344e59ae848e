#pragma once

#include <array>
#include <limits>

#include "baker/codebook/planes.hpp"
#include "common/codebook/transform_map.hpp"

namespace overfly::codebook {

/// Detail about zero, in colour and in grey.
struct Detail {
    explicit Detail(ColourPlane plane) : colours(std::move(plane)), greys(grey_of(colours)) {}

    ColourPlane colours;
    Plane greys;
};

struct Match {
    Affine affine;
    float gain = 1;
    /// Squared, and summed over the block and its channels.
    float error = std::numeric_limits<float>::infinity();
};

/// Finds one block in other pictures: the Kanade-Lucas-Tomasi tracker with an affine warp, in Baker
/// and Matthews's inverse compositional form, whose Hessian depends on the block alone.
class Tracker {
public:
    /// `detail` must outlive it. Without `free_gain`, every match has a gain of 1.
    Tracker(const Detail& detail, const Rect& block, bool free_gain);

    /// The error in grey over a quarter of the samples, scaled to compare with a match's.
    float glance(const Detail& source, const Affine& affine) const;

    /// The best storable match near `start` that stays in `bounds`.
    Match refine(const Detail& source, const Rect& bounds, const Affine& start) const;

    /// The same, but never worse than `start`, which must be storable.
    Match improve(const Detail& source, const Rect& bounds, const Affine& start) const;

private:
    static constexpr int terms = 6;
    /// A block's samples, four to an element.
    using Samples = std::array<Lanes, block_side * block_side / 4>;

    void factor_hessian();
    std::array<float, terms> step(const Samples& warped) const;
    Match measure(const Detail& source, const Affine& affine) const;

    const ColourPlane* colours_;
    Rect block_;
    bool free_gain_;
    Samples greys_;
    Samples slope_x_;
    Samples slope_y_;
    float mean_ = 0;
    float variance_ = 0;
    std::array<std::array<float, terms>, terms> cholesky_{};
};

}  // namespace overfly::codebook
