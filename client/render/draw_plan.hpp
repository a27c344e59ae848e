#pragma once

#include <algorithm>
#include <vector>

#include <glm/mat4x4.hpp>

#include "client/render/look.hpp"
#include "client/terrain/scene.hpp"

namespace overfly::render {

/// A slice of the frustum with its own share of the depth buffer.
struct Slab {
    double near_m;
    double far_m;
    double first_depth;  ///< Its share of the depth buffer.
    double last_depth;
    std::vector<const terrain::Batch*> batches;  ///< By rank, and then the nearest first.
};

/// What one frame draws. Making it needs no GL. The site and the scene must outlive it.
struct DrawPlan {
    camera::View view;
    const terrain::Site* site = nullptr;
    std::vector<Slab> slabs;  ///< The nearest first.
    /// From outside the data, or from below it, the underside of the ground can be seen.
    bool shows_underside = false;
    int draw_calls = 0;
    std::size_t triangles = 0;
    /// The contour interval that suits the view, in true metres.
    double apt_interval_m = 10;

    double contour_interval_m(const Look& look) const {
        return look.contour_interval_m > 0 ? look.contour_interval_m : apt_interval_m;
    }
};

/// Culls by frustum and horizon, and cuts the depth range so that no slab is more than 4096 times
/// as far as near. Depth is then good to a few parts in 10,000 from 5 cm to the horizon, on any GL.
DrawPlan plan_frame(const terrain::Site& site, const terrain::Scene* scene,
                    const camera::View& view);

/// The plan without the batches that lie wholly above or below some rows of its picture.
DrawPlan within_rows(DrawPlan plan, double top_px, double bottom_px);

/// The first column of the right side of a split picture.
inline int divider_px(const camera::Lens& lens, double share) {
    return static_cast<int>(std::clamp(share, 0.0, 1.0) * lens.width_px);
}

/// The projection of a slab, for offsets from the eye in these axes.
glm::dmat4 clip_from_offset(const camera::View& view, const Slab& slab, const glm::dmat3& axes);

}  // namespace overfly::render
