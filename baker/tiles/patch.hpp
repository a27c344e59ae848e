#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "common/base/raster.hpp"

namespace overfly::baker {

using Flags = Raster<std::uint8_t>;

/// Samples of red, green and blue, or of heights, and which of them hold data.
struct Patch {
    std::vector<Plane> planes;
    Flags valid;  ///< 0 where there is no data. The planes mean nothing there.

    /// With no valid sample.
    static Patch blank(int plane_count, int width, int height) {
        Patch patch{.valid = {width, height}};
        for (int i = 0; i < plane_count; ++i) patch.planes.emplace_back(width, height);
        return patch;
    }

    int width() const { return valid.width(); }
    int height() const { return valid.height(); }
    int valid_count() const {
        return width() * height() - static_cast<int>(std::ranges::count(valid.values(), 0));
    }

    /// Takes each valid sample of `top`, whose corner lies at (x0, y0), unless the flag here is
    /// higher.
    void overlay(const Patch& top, int x0 = 0, int y0 = 0);
};

}  // namespace overfly::baker
