#include "common/analysis/rim_surface.hpp"

namespace overfly::analysis {
namespace {

constexpr double max_rim_samples = 2048;
constexpr double least_rim_samples = 32;
/// The surface is worked out at about this many places, and interpolated between them.
constexpr double node_count = 16'384;

/// At even distances, and the same wherever the ring starts and whichever way it runs.
std::vector<Point> points_along(Ring ring) {
    double twice_area = 0;
    for (std::size_t i = 2; i < ring.size(); ++i) {
        const Point a = ring[i - 1] - ring[0];
        const Point b = ring[i] - ring[0];
        twice_area += a.x * b.y - a.y * b.x;
    }
    if (twice_area < 0) std::ranges::reverse(ring);
    // Along a slant that no drawn edge is likely to lie across.
    std::ranges::rotate(ring, std::ranges::min_element(ring, {}, [](Point corner) {
                            return corner.x + 0.618 * corner.y;
                        }));
    const auto edge = [&](std::size_t i) { return ring[(i + 1) % ring.size()] - ring[i]; };
    double length = 0;
    for (std::size_t i = 0; i < ring.size(); ++i) length += edge(i).length();
    const double step = length / std::clamp(std::ceil(length), least_rim_samples, max_rim_samples);
    std::vector<Point> points;
    double along = 0;
    for (std::size_t i = 0; step > 0 && i < ring.size(); ++i) {
        const double edge_length = edge(i).length();
        for (; along < edge_length; along += step)
            points.push_back(ring[i] + edge(i) * (along / edge_length));
        along -= edge_length;
    }
    return points;
}

}  // namespace

RimSurface::RimSurface(const HeightField& field, const Polygon& polygon)
    : node_spacing_(std::sqrt(polygon.area() / node_count)) {
    const std::vector<Point> points = points_along(polygon.rings.at(0));
    for (const Point point : points) {
        const double height_m = field.height_m(point);
        if (std::isnan(height_m)) continue;
        samples_.push_back({point, height_m});
        lowest_m_ = std::fmin(lowest_m_, height_m);
    }
    if (samples_.empty()) return;
    void_share_ = 1 - static_cast<double>(samples_.size()) / static_cast<double>(points.size());
    fit_plane();
    metric_ = field.metric_at(centre_, 1);
}

void RimSurface::fit_plane() {
    const double share = 1 / static_cast<double>(samples_.size());
    for (const Sample& sample : samples_) {
        centre_ = centre_ + sample.point * share;
        centre_m_ += sample.height_m * share;
    }
    Metric spread{0, 0, 0};
    Point rise{0, 0};
    for (const Sample& sample : samples_) {
        const Point offset = sample.point - centre_;
        spread = {spread.xx + offset.x * offset.x, spread.xy + offset.x * offset.y,
                  spread.yy + offset.y * offset.y};
        rise = rise + offset * (sample.height_m - centre_m_);
    }
    // Samples along one line say nothing of the slope across it, which this keeps level.
    const double damping = 1e-9 * (spread.xx + spread.yy) + 1e-30;
    spread = {spread.xx + damping, spread.xy, spread.yy + damping};
    slope_ =
        Point{spread.yy * rise.x - spread.xy * rise.y, spread.xx * rise.y - spread.xy * rise.x} *
        (1 / (spread.xx * spread.yy - spread.xy * spread.xy));
    for (Sample& sample : samples_) {
        const Point offset = sample.point - centre_;
        sample.height_m -= centre_m_ + slope_.x * offset.x + slope_.y * offset.y;
    }
}

double RimSurface::height_m(Point point) const {
    double sum_m = 0;
    double weights = 0;
    for (const Sample& sample : samples_) {
        const Point way = sample.point - point;
        const double squared_m2 = metric_.squared_length_m2(way.x, way.y) + 1e-12;
        const double weight = 1 / (squared_m2 * std::sqrt(squared_m2));
        sum_m += weight * sample.height_m;
        weights += weight;
    }
    const Point offset = point - centre_;
    return centre_m_ + slope_.x * offset.x + slope_.y * offset.y + sum_m / weights;
}

Plane RimSurface::read_m(int level, const Rect& window, const Raster<double>& wanted) const {
    const double spacing = std::exp2(level);
    const int stride = static_cast<int>(std::clamp<double>(node_spacing_ / spacing, 1, 128));
    Raster<double> nodes(window.width() / stride + 2, window.height() / stride + 2, HUGE_VAL);
    const auto node_m = [&](int column, int row) {
        double& node = nodes.at(column, row);
        if (node == HUGE_VAL) {
            node = height_m(
                Point{1.0 * window.x0 + column * stride, 1.0 * window.y0 + row * stride} * spacing);
        }
        return node;
    };
    Plane heights_m(window.width(), window.height(), NAN);
    for (int y = 0; y < window.height(); ++y) {
        const int row = y / stride;
        const double down = 1.0 * (y % stride) / stride;
        for (int x = 0; x < window.width(); ++x) {
            if (wanted.at(x, y) <= 0) continue;
            const int column = x / stride;
            const auto side_m = [&](int at) {
                return node_m(at, row) + down * (node_m(at, row + 1) - node_m(at, row));
            };
            const double left_m = side_m(column);
            heights_m.at(x, y) =
                static_cast<float>(left_m + (side_m(column + 1) - left_m) * (x % stride) / stride);
        }
    }
    return heights_m;
}

}  // namespace overfly::analysis
