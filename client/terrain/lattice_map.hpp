#pragma once

#include <memory>
#include <span>

#include "client/terrain/common_grid.hpp"

namespace overfly::terrain {

/// Takes points from one dataset's lattice to the same ground on another's, to within a fiftieth of
/// the finer pixel or a millimetre. Copies share their state, and all are thread-safe.
class LatticeMap {
public:
    /// Where a point goes that the other projection does not reach.
    static constexpr geo::LatticePoint nowhere{1e10, 1e10};

    /// Leaves every point where it is.
    LatticeMap() = default;
    /// `used` are some of the points that it is meant for. Throws Error.
    LatticeMap(SharedManifest from, SharedManifest to, std::span<const geo::LatticePoint> used);

    geo::LatticePoint operator()(geo::LatticePoint point) const;
    /// Around the rectangle's corners.
    geo::LatticeRect operator()(const geo::LatticeRect& rect) const;

private:
    class Patches;

    glm::dmat2 steps_{1};
    glm::dvec2 shift_{0};
    /// Null where the steps and the shift are exact.
    std::shared_ptr<Patches> patches_;
};

}  // namespace overfly::terrain
