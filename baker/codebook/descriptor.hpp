#pragma once

#include <memory>
#include <span>
#include <vector>

#include "baker/codebook/planes.hpp"
#include "common/codebook/transform_map.hpp"

namespace overfly::codebook {

/// The centre of a block-sized region, and its main direction as a unit vector.
struct Pose {
    float x = 0;
    float y = 0;
    float cosine = 1;
    float sine = 0;
};

/// The turn and shift that lay a block on a region, main direction on main direction.
Affine aligning(const Pose& block, const Pose& region);

/// Descriptors of equal length, one after another.
struct Features {
    int length = 0;
    std::vector<float> values;
    std::vector<Pose> poses;

    std::span<const float> descriptor(std::size_t index) const {
        return std::span(values).subspan(index * length, length);
    }
};

/// The Gray Split Rotate descriptor (Hua et al., section 4.1): the blurred grey values on a square
/// grid that is turned to the region's main direction. It describes every block-sized region whose
/// corner lies on a multiple of `stride`, row by row, within strips of `strip_height` rows.
Features describe(const Plane& grey, int grid, int stride, int strip_height);

/// A k-d tree over features, which must outlive it.
class FeatureTree {
public:
    explicit FeatureTree(const Features& features);
    ~FeatureTree();

    /// The nearest first. With a `slack` above 0 it is quicker, and may give a neighbour that is
    /// 1 + slack times as far, in squared distance, as one that it misses.
    std::vector<std::uint32_t> nearest(std::span<const float> descriptor, int count,
                                       float slack) const;

private:
    struct Index;
    std::unique_ptr<Index> index_;
};

}  // namespace overfly::codebook
