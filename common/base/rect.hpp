#pragma once

#include <algorithm>

namespace overfly {

/// The samples with x0 ≤ x < x1 and y0 ≤ y < y1.
struct Rect {
    int x0 = 0;
    int y0 = 0;
    int x1 = 0;
    int y1 = 0;

    int width() const { return x1 - x0; }
    int height() const { return y1 - y0; }
    bool empty() const { return x1 <= x0 || y1 <= y0; }
    bool contains(int x, int y) const { return x >= x0 && x < x1 && y >= y0 && y < y1; }
    Rect moved(int dx, int dy) const { return {x0 + dx, y0 + dy, x1 + dx, y1 + dy}; }
    Rect grown(int margin) const { return {x0 - margin, y0 - margin, x1 + margin, y1 + margin}; }
    Rect scaled(int factor) const { return {x0 * factor, y0 * factor, x1 * factor, y1 * factor}; }
    /// The smallest rectangle that covers this one after `shift` halvings.
    Rect coarsened(int shift) const {
        return {x0 >> shift, y0 >> shift, -(-x1 >> shift), -(-y1 >> shift)};
    }

    bool operator==(const Rect&) const = default;
};

inline Rect overlap(const Rect& a, const Rect& b) {
    return {std::max(a.x0, b.x0), std::max(a.y0, b.y0), std::min(a.x1, b.x1), std::min(a.y1, b.y1)};
}

/// The smallest rectangle around both.
inline Rect hull(const Rect& a, const Rect& b) {
    if (a.empty() || b.empty()) return a.empty() ? b : a;
    return {std::min(a.x0, b.x0), std::min(a.y0, b.y0), std::max(a.x1, b.x1), std::max(a.y1, b.y1)};
}

}  // namespace overfly
