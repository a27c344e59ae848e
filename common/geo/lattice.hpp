#pragma once

#include <algorithm>
#include <array>
#include <compare>
#include <span>

namespace overfly::geo {

/// A position on the dataset's grid, in pixels, where whole numbers are pixel centres. The samples
/// of every tier of both pyramids lie on multiples of a power of two.
struct LatticePoint {
    double u = 0;
    double v = 0;

    bool operator==(const LatticePoint&) const = default;
};

inline LatticePoint midpoint(LatticePoint a, LatticePoint b) {
    return {(a.u + b.u) / 2, (a.v + b.v) / 2};
}

struct LatticeRect {
    double u0 = 0;
    double v0 = 0;
    double u1 = 0;
    double v1 = 0;

    bool empty() const { return u1 <= u0 || v1 <= v0; }
    double longest_side() const { return std::max(u1 - u0, v1 - v0); }
    /// The point at these shares of the width and the height.
    LatticePoint at(double s, double t) const { return {u0 + s * (u1 - u0), v0 + t * (v1 - v0)}; }
    LatticePoint centre() const { return at(0.5, 0.5); }
    LatticePoint clamp(LatticePoint p) const {
        return {std::clamp(p.u, u0, u1), std::clamp(p.v, v0, v1)};
    }
    LatticeRect grown(double margin) const {
        return {u0 - margin, v0 - margin, u1 + margin, v1 + margin};
    }
    bool contains(LatticePoint p) const { return p.u >= u0 && p.u <= u1 && p.v >= v0 && p.v <= v1; }
    bool contains(const LatticeRect& r) const {
        return r.u0 >= u0 && r.u1 <= u1 && r.v0 >= v0 && r.v1 <= v1;
    }

    auto operator<=>(const LatticeRect&) const = default;
};

inline LatticeRect overlap(const LatticeRect& a, const LatticeRect& b) {
    return {std::max(a.u0, b.u0), std::max(a.v0, b.v0), std::min(a.u1, b.u1), std::min(a.v1, b.v1)};
}

inline LatticeRect hull(const LatticeRect& a, const LatticeRect& b) {
    return {std::min(a.u0, b.u0), std::min(a.v0, b.v0), std::max(a.u1, b.u1), std::max(a.v1, b.v1)};
}

/// There must be at least one point.
inline LatticeRect bounds_of(std::span<const LatticePoint> points) {
    LatticeRect bounds{points[0].u, points[0].v, points[0].u, points[0].v};
    for (const LatticePoint point : points)
        bounds = hull(bounds, {point.u, point.v, point.u, point.v});
    return bounds;
}

/// Of three values at 0, a half and 1, for the parabola through them at `t`.
inline std::array<double, 3> quadratic_weights(double t) {
    return {2 * (t - 0.5) * (t - 1), 4 * t * (1 - t), 2 * t * (t - 0.5)};
}

}  // namespace overfly::geo
