#pragma once

#include "client/gl/program.hpp"
#include "client/render/draw_plan.hpp"

namespace overfly::render {

/// The sun and the air of one frame, as shaders/atmosphere.glsl takes them.
class Daylight {
public:
    /// The scene may be null.
    Daylight(const DrawPlan& plan, const terrain::Scene* scene, const Look& look);

    /// For a program in use, whose directions are in these axes.
    void set_uniforms(const gl::Program& program, const glm::dmat3& axes) const;

private:
    Look look_;
    bool timed_;
    glm::dmat3 eye_axes_;
    glm::dvec3 sun_;  ///< East, north and up, at the eye.
    double exaggeration_;
    double foot_m_;        ///< Of the air: the lowest ground, or the sea if that is higher.
    double eye_height_m_;  ///< Above that.
};

}  // namespace overfly::render
