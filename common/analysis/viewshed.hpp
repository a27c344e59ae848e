#pragma once

#include "common/analysis/height_field.hpp"
#include "common/base/executor.hpp"

namespace overfly::analysis {

struct Observer {
    Point point;
    double eye_m = 0;     ///< Above the ground.
    double target_m = 0;  ///< Of what is looked for, above the ground.
    double radius_m = HUGE_VAL;
};

struct Viewshed {
    static constexpr std::uint8_t hidden = 0;
    static constexpr std::uint8_t seen = 1;
    static constexpr std::uint8_t unknown = 255;  ///< A void, or beyond the radius.

    int level = 0;
    Rect window;  ///< In that level's samples.
    Raster<std::uint8_t> cells;
    double spacing_m = 0;
    bool is_finest = true;  ///< False if the finest heights would be too many.
};

/// What an eye sees of the ground, with the Earth's curvature and the air's usual refraction. The
/// horizon is carried outward from sample to sample (Wang, Robinson and White, 2000), and voids
/// hide nothing. Throws Error if the eye stands on no ground. Wherever one of the fields
/// `above` has heights, they take the place of the field's own, and the later of two does.
Viewshed compute_viewshed(const HeightField& field, const Observer& observer,
                          Executor* executor = nullptr,
                          std::span<const HeightField* const> above = {});

/// The samples of tier 0 that lie within the radius, or in a box around it.
Rect samples_in_reach(const HeightField& field, const Observer& observer);

/// How far the ground falls away from a level line of sight, for each square metre of its length.
double sight_drop_per_m2(const geo::World& world);

}  // namespace overfly::analysis
