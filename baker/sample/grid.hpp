#pragma once

#include <functional>

#include "baker/sample/geometry.hpp"
#include "common/base/raster.hpp"

// Every raster here is square and covers the whole landscape, so rasters of any size can be read
// at the same Point.
namespace overfly::sample {

/// Calls `work` for each row, on all cores.
void for_each_row(int rows, const std::function<void(int)>& work);

inline float cell_m(int size) {
    return side_m / static_cast<float>(size);
}

inline Point cell_centre(int x, int y, int size) {
    return (Point(x, y) + 0.5F) * cell_m(size);
}

/// The row or column that holds a coordinate, or the nearest one.
inline int cell_index(float coordinate_m, int size) {
    return std::clamp(static_cast<int>(coordinate_m * (size / side_m)), 0, size - 1);
}

template <typename Grid>
inline auto& cell_at(Grid& grid, Point point) {
    return grid.at(cell_index(point.x, grid.width()), cell_index(point.y, grid.width()));
}

/// A raster of `value(centre of the cell)`, computed on all cores.
template <typename Function>
auto tabulate(int size, const Function& value) {
    Raster<decltype(value(Point{}))> grid(size, size);
    for_each_row(size, [&](int y) {
        for (int x = 0; x < size; ++x) grid.at(x, y) = value(cell_centre(x, y, size));
    });
    return grid;
}

/// Calls `visit(cell, centre)` for the cells that touch the box round two points and a margin.
template <typename T, typename Function>
void for_cells_near(Raster<T>& grid, Point from, Point to, float margin_m, const Function& visit) {
    const int size = grid.width();
    const int left = cell_index(std::min(from.x, to.x) - margin_m, size);
    const int right = cell_index(std::max(from.x, to.x) + margin_m, size);
    const int bottom = cell_index(std::max(from.y, to.y) + margin_m, size);
    for (int y = cell_index(std::min(from.y, to.y) - margin_m, size); y <= bottom; ++y) {
        for (int x = left; x <= right; ++x) visit(grid.at(x, y), cell_centre(x, y, size));
    }
}

/// Interpolates bilinearly. The edge extends outward.
template <typename T>
[[gnu::always_inline]] inline T value_at(const Raster<T>& grid, Point point) {
    const auto last = static_cast<float>(grid.width() - 1);
    const Point cell = point * (grid.width() / side_m) - 0.5F;
    const float u = std::min(std::max(cell.x, 0.F), last);
    const float v = std::min(std::max(cell.y, 0.F), last);
    const int x = std::min(static_cast<int>(u), grid.width() - 2);
    const int y = std::min(static_cast<int>(v), grid.width() - 2);
    const T* above = grid.row(y) + x;
    const T* below = grid.row(y + 1) + x;
    return mix(mix(above[0], above[1], u - x), mix(below[0], below[1], u - x), v - y);
}

/// Points uphill, and is as long as the slope is steep.
inline Point gradient_at(const Plane& plane, Point point) {
    const float step_m = cell_m(plane.width());
    const auto rise = [&](Point step) {
        return value_at(plane, point + step) - value_at(plane, point - step);
    };
    return Point{rise({step_m, 0}), rise({0, step_m})} / (2 * step_m);
}

Plane resized(const Plane& plane, int size);

/// Close to a Gaussian blur with this standard deviation. Nothing changes below half a cell.
Plane blurred(Plane plane, float radius_m);

}  // namespace overfly::sample
