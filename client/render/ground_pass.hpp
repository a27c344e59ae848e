#pragma once

#include "client/gl/driver.hpp"
#include "client/render/daylight.hpp"
#include "client/render/ground_program.hpp"
#include "client/render/shadow_maps.hpp"

namespace overfly::render {

/// Draws the batches of a plan into the bound framebuffer.
class GroundPass {
public:
    explicit GroundPass(const gl::Driver& driver);

    /// In the one dark colour of a wireframe.
    void draw_edges(const Stage& stage, const DrawPlan& plan, const Look& look);
    /// Imagery alone, as it is stored.
    void draw_plain(const Stage& stage, const DrawPlan& plan, const Look& look);
    /// In linear light.
    void draw_lit(const Stage& stage, const DrawPlan& plan, const Look& look,
                  const Daylight& daylight, const ShadowMaps& shadows);

private:
    /// `common` holds what all batches' variants share, and `prepare` sets a program's uniforms.
    template <typename Prepare>
    void draw(const Stage& stage, const DrawPlan& plan, const Look& look, GroundVariant common,
              const Prepare& prepare);

    /// 1 where the shaders filter by themselves.
    float driver_anisotropy_;
    GroundPrograms programs_;
    gl::Sampler filter_;
    ReliefTextures relief_;
};

}  // namespace overfly::render
