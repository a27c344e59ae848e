#include "common/analysis/polygon.hpp"

#include <numeric>

namespace overfly::analysis {
namespace {

using region::Box;
using region::Point;

double signed_area(const Ring& ring) {
    double twice = 0;
    for (std::size_t i = 1; i + 1 < ring.size(); ++i) {
        const Point a = ring[i] - ring[0];
        const Point b = ring[i + 1] - ring[0];
        twice += a.x * b.y - a.y * b.x;
    }
    return twice / 2;
}

/// Each edge covers all that lies to its right, with its direction as the sign. A row holds the
/// changes of that cover from cell to cell, so its running sum is the exact share of each cell.
class CoverageSums {
public:
    CoverageSums(int width, int height, const Box& clip)
        : changes_(width + 2, height), clip_(clip) {}

    void add_edge(Point from, Point to, double sign) {
        if (from.y > to.y) return add_edge(to, from, -sign);
        const double top = std::max(from.y, clip_.low.y);
        const double bottom = std::min(to.y, clip_.high.y);
        const auto x_at = [&](double y) {
            return std::lerp(from.x, to.x, (y - from.y) / (to.y - from.y));
        };
        for (double y = top; y < bottom; y = std::floor(y) + 1) {
            const double end = std::min(std::floor(y) + 1, bottom);
            const double a = x_at(y);
            const double b = x_at(end);
            add_within_row(changes_.row(static_cast<int>(y)), std::min(a, b), std::max(a, b),
                           sign * (end - y));
        }
    }

    Raster<double> shares() const {
        Raster<double> result(changes_.width() - 2, changes_.height());
        for (int y = 0; y < result.height(); ++y)
            std::partial_sum(changes_.row(y), changes_.row(y) + result.width(), result.row(y));
        return result;
    }

private:
    /// What lies beside the clip is moved onto its side.
    void add_within_row(double* row, double left, double right, double cover) const {
        const auto add_upright = [&](double x, double part) {
            x = std::clamp(x, clip_.low.x, clip_.high.x);
            const int cell = static_cast<int>(x);
            row[cell] += part * (cell + 1 - x);
            row[cell + 1] += part * (x - cell);
        };
        if (right - left < 1e-9) return add_upright(left, cover);
        for (double x = left; x < right;) {
            const double next = x < clip_.low.x     ? clip_.low.x
                                : x >= clip_.high.x ? right
                                                    : std::min(std::floor(x) + 1, clip_.high.x);
            const double end = std::min(next, right);
            add_upright((x + end) / 2, cover * (end - x) / (right - left));
            x = end;
        }
    }

    Raster<double> changes_;
    Box clip_;
};

}  // namespace

Box Polygon::bounds() const {
    Box box;
    for (const Point corner : rings.at(0)) box.add(corner);
    return box;
}

double Polygon::area() const {
    double sum = 0;
    for (const Ring& ring : rings)
        sum += std::abs(signed_area(ring)) * (&ring == rings.data() ? 1 : -1);
    return sum;
}

bool Polygon::has_crossing_edges() const {
    std::vector<std::pair<region::Point, region::Point>> edges;
    for (const Ring& ring : rings) {
        for (std::size_t i = 0; i < ring.size(); ++i)
            edges.emplace_back(ring[i], ring[(i + 1) % ring.size()]);
    }
    const auto parts = [](const auto& edge, const auto& other) {
        const region::Point along = edge.second - edge.first;
        const auto side = [&](region::Point point) {
            return along.x * (point.y - edge.first.y) - along.y * (point.x - edge.first.x);
        };
        return side(other.first) * side(other.second) < 0;
    };
    for (std::size_t i = 0; i < edges.size(); ++i) {
        for (std::size_t j = 0; j < i; ++j) {
            if (parts(edges[i], edges[j]) && parts(edges[j], edges[i])) return true;
        }
    }
    return false;
}

Raster<double> coverage(const Polygon& polygon, const Box& clip, const Rect& window,
                        double spacing) {
    const auto to_cells = region::Affine::scale_then_move({1 / spacing, 1 / spacing},
                                                          {0.5 - window.x0, 0.5 - window.y0});
    CoverageSums sums(
        window.width(), window.height(),
        to_cells(clip).within(region::box_of({0, 0, window.width(), window.height()})));
    for (const Ring& ring : polygon.rings) {
        const bool is_outline = &ring == polygon.rings.data();
        const double sign = (signed_area(ring) < 0) == is_outline ? 1 : -1;
        for (std::size_t i = 0; i < ring.size(); ++i)
            sums.add_edge(to_cells(ring[i]), to_cells(ring[(i + 1) % ring.size()]), sign);
    }
    return sums.shares();
}

}  // namespace overfly::analysis
