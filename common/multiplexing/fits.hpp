#pragma once

#include "common/multiplexing/surface.hpp"

namespace overfly::multiplexing {

/// The heights' share of the bytes sent so far, as a cubic in the cube root of the progress, which
/// gives the first bytes most of its freedom.
struct ShareCurve {
    std::array<double, 4> knots{};  ///< Its values where that root is 0, 1/3, 2/3 and 1.

    /// `progress` is the share of the view's bytes that have been sent. From 0 to 1.
    double at(double progress) const;
};

/// By least squares.
ShareCurve fit_share(const Surface& surface, const Path& path);

}  // namespace overfly::multiplexing
