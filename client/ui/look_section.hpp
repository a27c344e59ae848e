#pragma once

#include "client/gl/driver.hpp"
#include "client/render/draw_plan.hpp"
#include "client/render/governor.hpp"

namespace overfly::ui {

// Each lays out widgets in the current window. `plan` is the last frame's, and may be null.

/// The sun by hand or by the clock, shadows, and the air.
void lay_out_light(render::Look& look, const render::DrawPlan* plan);

/// Contours and slope shading.
void lay_out_relief(render::Look& look, const render::DrawPlan* plan);

/// Anti-aliasing, anisotropy, shadow detail, and adapting to the frame rate.
void lay_out_quality(render::Look& look, const gl::Driver& driver,
                     const render::Governor& governor);

/// The key to the slopes and contours, if any are shown, in a window of its own with this top left
/// corner. Call it on every frame, outside any window.
void lay_out_legend(const render::Look& look, const render::DrawPlan* plan, glm::vec2 corner_px);

}  // namespace overfly::ui
