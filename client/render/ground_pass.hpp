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

    /// As Renderer::prepare().
    bool prepare(const terrain::Scene& scene, const Look& look, gl::BackgroundContext& background);
    const GroundPrograms& programs() const { return programs_; }

    /// In the one dark colour of a wireframe.
    void draw_edges(const GpuScene& gpu_scene, const DrawPlan& plan, const Look& look);
    /// Imagery alone, as it is stored.
    void draw_plain(const GpuScene& gpu_scene, const DrawPlan& plan, const Look& look);
    /// In linear light.
    void draw_lit(const GpuScene& gpu_scene, const DrawPlan& plan, const Look& look,
                  const Daylight& daylight, const ShadowMaps& shadows);

private:
    int taps_for(const Look& look) const { return driver_anisotropy_ > 1 ? 1 : look.anisotropy; }
    /// `common` holds what all batches' variants share, and `set_up` sets a program's uniforms.
    template <typename SetUp>
    void draw(const GpuScene& gpu_scene, const DrawPlan& plan, const Look& look,
              GroundVariant common, const SetUp& set_up);

    /// 1 where the shaders filter by themselves.
    float driver_anisotropy_;
    bool software_;
    GroundPrograms programs_;
    gl::Sampler filter_;
    /// Reads one mipmap level. A software renderer takes it for normals at the lowest quality.
    gl::Sampler quick_filter_;
    ReliefTextures relief_;
};

}  // namespace overfly::render
