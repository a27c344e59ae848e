#include "baker/codebook/packing.hpp"

#include <algorithm>
#include <numeric>

namespace overfly::codebook {
namespace {

constexpr int cell = 4;
constexpr int widths_tried = 16;

/// Each square goes to the first free place in reading order, the largest first.
Packing pack_at_width(int width, Size base, std::span<const int> sides,
                      std::span<const int> order) {
    const int columns = width / cell;
    std::vector<std::uint8_t> taken;
    const auto take = [&](const Rect& cells) {
        taken.resize(std::max<std::size_t>(taken.size(), cells.y1 * columns));
        for (int y = cells.y0; y < cells.y1; ++y)
            std::fill_n(taken.begin() + y * columns + cells.x0, cells.width(), 1);
    };
    const auto is_free = [&](const Rect& cells) {
        for (int y = cells.y0; y < cells.y1 && y * columns < std::ssize(taken); ++y)
            for (int x = cells.x0; x < cells.x1; ++x)
                if (taken[y * columns + x] != 0) return false;
        return true;
    };
    take({0, 0, base.width / cell, base.height / cell});

    Packing packing{{}, std::vector<Rect>(sides.size())};
    int cursor = 0;
    int side = 0;
    for (const int index : order) {
        if (sides[index] / cell != side) cursor = 0;
        side = sides[index] / cell;
        for (;; ++cursor) {
            const Rect cells = Rect{0, 0, side, side}.moved(cursor % columns, cursor / columns);
            if (cells.x1 > columns || !is_free(cells)) continue;
            take(cells);
            packing.places[index] = cells.scaled(cell);
            break;
        }
    }
    packing.size = {width, std::max(static_cast<int>(taken.size()) / columns, 1) * cell};
    return packing;
}

}  // namespace

Packing pack_atlas(Size base, std::span<const int> sides) {
    std::vector<int> order(sides.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, std::greater{}, [&](int index) { return sides[index]; });
    const int area = std::inner_product(sides.begin(), sides.end(), sides.begin(), base.area());
    // Wide enough that the height stays well within its limit.
    const int for_height = std::min(area / (max_atlas_height / 2) / cell * cell, max_atlas_width);
    const int least = std::max({base.width, sides.empty() ? cell : sides[order[0]], for_height});

    Packing best = pack_at_width(least, base, sides, order);
    for (int i = 1; i < widths_tried && least + i * cell <= max_atlas_width; ++i) {
        Packing packing = pack_at_width(least + i * cell, base, sides, order);
        if (packing.size.area() < best.size.area()) best = std::move(packing);
    }
    return best;
}

}  // namespace overfly::codebook
