#include "baker/sample/grid.hpp"

#include <tbb/parallel_for.h>

namespace overfly::sample {
namespace {

Plane box_blurred_across(const Plane& plane, int reach) {
    const int size = plane.width();
    Plane result(size, size);
    for_each_row(size, [&](int y) {
        const auto value = [&](int x) { return plane.at(std::clamp(x, 0, size - 1), y); };
        const double weight = 1.0 / (2 * reach + 1);
        double sum = 0;
        for (int x = -reach; x <= reach; ++x) sum += value(x);
        for (int x = 0; x < size; ++x) {
            result.at(x, y) = static_cast<float>(sum * weight);
            sum += value(x + reach + 1) - value(x - reach);
        }
    });
    return result;
}

Plane transposed(const Plane& plane) {
    constexpr int band = 8;
    const int size = plane.width();
    Plane result(size, size);
    for_each_row((size + band - 1) / band, [&](int index) {
        const int end = std::min(size, (index + 1) * band);
        for (int x = 0; x < size; ++x) {
            for (int y = index * band; y < end; ++y) result.at(x, y) = plane.at(y, x);
        }
    });
    return result;
}

}  // namespace

void for_each_row(int rows, const std::function<void(int)>& work) {
    tbb::parallel_for(0, rows, work);
}

Plane resized(const Plane& plane, int size) {
    return tabulate(size, [&](Point point) { return value_at(plane, point); });
}

Plane blurred(Plane plane, float radius_m) {
    const auto reach = static_cast<int>(std::lround(radius_m / cell_m(plane.width())));
    if (reach == 0) return plane;
    for (int axis = 0; axis < 2; ++axis) {
        plane = transposed(box_blurred_across(box_blurred_across(plane, reach), reach));
    }
    return plane;
}

}  // namespace overfly::sample
