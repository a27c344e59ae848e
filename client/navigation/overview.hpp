#pragma once

#include <glm/mat2x2.hpp>

#include "client/terrain/layer_stack.hpp"

namespace overfly::navigation {

/// A small map of all of a dataset, with north up at its middle. Points of it run from 0, 0 at the
/// top left to 1, 1. It is a plain value, so a copy can paint on another thread.
class Overview {
public:
    explicit Overview(const terrain::Site& site);

    /// Width over height.
    double aspect() const { return size_m_.x / size_m_.y; }
    glm::dvec2 to_map(geo::LatticePoint point) const;
    geo::LatticePoint from_map(const glm::dvec2& point) const;

    /// The coarsest imagery or, without that, a tint by height, both under shaded relief. It is
    /// clear where there is no data.
    Image paint(const terrain::Layer& layer, int longer_side_px) const;
    /// Changes when what paint() reads has been refined.
    static std::uint64_t fingerprint(const terrain::Layer& layer);

private:
    Rgba colour_at(const terrain::Layer& layer, const glm::dvec2& point,
                   const glm::dvec2& pixel) const;

    geo::LatticePoint centre_;
    glm::dmat2 steps_m_;
    glm::dmat2 steps_per_m_;
    glm::dvec2 size_m_;
    dataset::HeightRange range_;
};

}  // namespace overfly::navigation
