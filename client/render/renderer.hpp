#pragma once

#include <map>
#include <optional>

#include "client/gl/driver.hpp"
#include "client/render/draw_plan.hpp"
#include "client/render/ground_program.hpp"
#include "client/tracks/track.hpp"

namespace overfly::render {

/// Draws the ground and the sky into the bound framebuffer, for the window and for screenshots.
class Renderer {
public:
    explicit Renderer(gl::Driver driver) : driver_(std::move(driver)) {}

    /// The plan must be of the stage's scene. It draws the columns from the first up to the second.
    bool draw(const Stage& stage, const DrawPlan& plan, const Look& look,
              std::pair<int, int> columns = {0, INT16_MAX});
    /// They are drawn on the ground of every lit picture from now on.
    void set_lines(std::vector<tracks::Line> lines) { lines_ = std::move(lines); }
    /// For when there is no view yet.
    static void clear();

private:
    void draw_ground(const Stage& stage, const DrawPlan& plan, const Look& look);
    void draw_sky(const camera::View& view, const Look& look);

    gl::Driver driver_;
    std::map<GroundVariant, GroundProgram> programs_;
    std::optional<gl::Program> sky_;
    gl::VertexArray no_vertices_;
    gl::Sampler filter_;
    std::vector<tracks::Line> lines_;
};

}  // namespace overfly::render
