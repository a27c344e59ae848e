#include "client/render/daylight.hpp"

#include <algorithm>

#include "client/render/sun.hpp"
#include "client/render/uniforms.hpp"

namespace overfly::render {
namespace {

constexpr double air_top_m = 80'000;
/// From about this height, a sun set by hand lights all of the air alike, as it does the ground.
constexpr double map_height_m = 100'000;

}  // namespace

Daylight::Daylight(const DrawPlan& plan, const terrain::Scene* scene, const Look& look)
    : look_(look),
      timed_(sun_is_timed(look, plan.view.world())),
      eye_axes_(plan.view.world().axes(plan.view.pose().place)),
      sun_(sun_of(look, plan.view.world(), plan.view.pose().place).direction()),
      exaggeration_(scene ? scene->exaggeration : 1),
      foot_m_(std::max(scene ? scene->lowest_m : plan.site->lowest_m(), 0.0)),
      eye_height_m_(std::max(plan.view.pose().place.height_m - foot_m_, 1.0)) {}

void Daylight::set_uniforms(const gl::Program& program, const glm::dmat3& axes) const {
    set(program, "u_up", eye_axes_[2] * axes);
    set(program, "u_pole", glm::dvec3(0, 0, 1) * axes);
    set(program, "u_sun", (eye_axes_ * sun_) * axes);
    set(program, "u_sun_by_hand", timed_ ? glm::dvec3(0) : sun_);
    set(program, "u_sun_turns", timed_ ? 1 : std::exp(-eye_height_m_ / map_height_m));
    set(program, "u_air_m", glm::dvec3(foot_m_, air_top_m * exaggeration_, eye_height_m_));
    set(program, "u_exaggeration", exaggeration_);
    set(program, "u_clarity", look_.clarity);
    set(program, "u_sunlight", look_.sunlight);
    set(program, "u_skylight", look_.skylight);
}

}  // namespace overfly::render
