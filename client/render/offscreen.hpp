#pragma once

#include "client/gl/headless_context.hpp"
#include "client/gl/target.hpp"
#include "client/render/renderer.hpp"

namespace overfly::render {

/// The window's renderer with no window, on the thread that made it. Every function throws Error.
class Offscreen {
public:
    Offscreen() : renderer_(context_.driver()) {}

    const gl::Driver& driver() const { return context_.driver(); }
    const Renderer& renderer() const { return renderer_; }
    GpuScene& gpu_scene() { return gpu_scene_; }
    /// Of the last picture.
    const DrawPlan& plan() const { return *plan_; }

    void set_lines(std::vector<tracks::Line> lines) { renderer_.set_lines(std::move(lines)); }

    /// Draws what is on the GPU scene, as far as it has faded in.
    Image draw(const terrain::Site& site, const camera::View& view, const Look& look);
    /// Draws a scene whole.
    Image draw(std::shared_ptr<const terrain::Scene> scene, const terrain::Site& site,
               const camera::View& view, const Look& look);

    /// The same, but with another scene left of a divider, which lies at that share of the width.
    Image draw_split(std::shared_ptr<const terrain::Scene> left,
                     std::shared_ptr<const terrain::Scene> right, double divider,
                     const terrain::Site& site, const camera::View& view, const Look& look);

private:
    gl::HeadlessContext context_;
    Renderer renderer_;
    GpuScene gpu_scene_;
    std::optional<gl::Target> target_;
    std::optional<DrawPlan> plan_;
};

}  // namespace overfly::render
