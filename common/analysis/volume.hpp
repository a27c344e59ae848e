#pragma once

#include <functional>
#include <variant>

#include "common/analysis/height_field.hpp"
#include "common/analysis/polygon.hpp"
#include "common/base/executor.hpp"

namespace overfly::analysis {

enum class Rim { surface, lowest_point };

/// What a volume is counted from: the polygon's outline, a height in metres, or other heights in
/// the same kind of world.
using Base = std::variant<Rim, double, const HeightField*>;

/// In true metres. Areas on the map are those on the ellipsoid.
struct Volume {
    double area_m2 = 0;
    /// On the map, where the ground or the base has no height. It adds to none of the sums below.
    double void_m2 = 0;
    double surface_m2 = 0;
    double above_m3 = 0;
    double below_m3 = 0;
    /// For a base from the rim, the share of the outline that has no heights.
    double rim_void_share = 0;

    double void_share() const { return area_m2 > 0 ? void_m2 / area_m2 : 1; }
    /// Keeps the larger `rim_void_share`.
    void add(const Volume& other);
};

/// Sums each place's finest stored samples, weighted by how much of their cells the polygon covers,
/// a tile at a time. `advance` hears each finished share of the work, on any thread.
Volume measure_volume(const HeightField& field, const Polygon& polygon, const Base& base,
                      Executor* executor = nullptr,
                      const std::function<void(double share)>& advance = {});

/// How far the ground lies above the base, for a picture. Outside the polygon it is not a number.
struct Depths {
    int level = 0;
    Rect window;  ///< In that level's samples.
    Plane values_m;
};

/// At the finest level whose window has no side longer than `max_side`, or else at the coarsest.
Depths read_depths(const HeightField& field, const Polygon& polygon, const Base& base,
                   int max_side);

}  // namespace overfly::analysis
