#pragma once

#include <optional>

#include "client/render/canvas.hpp"
#include "client/render/ground_pass.hpp"
#include "client/render/line_pass.hpp"
#include "client/render/sky.hpp"

namespace overfly::render {

/// Draws the ground, the sky and lines into the bound framebuffer, for the window and for
/// screenshots. That needs a depth buffer, and must not be multisampled.
class Renderer {
public:
    explicit Renderer(const gl::Driver& driver)
        : max_samples_(driver.max_samples), ground_(driver) {}

    /// The plan must be of the stage's scene. It draws the columns from the first up to the second.
    /// Returns false if it had only to copy a picture that it had kept. Throws Error.
    bool draw(const Stage& stage, const DrawPlan& plan, const Look& look,
              std::pair<int, int> columns = {0, INT16_MAX});
    /// They are drawn on the ground of every lit picture from now on.
    void set_lines(std::vector<tracks::Line> lines);
    /// For when there is no view yet.
    static void clear();

    const ShadowMaps& shadows() const { return shadows_; }

private:
    /// All that some columns of the canvas were drawn from, but for the lines.
    struct Picture {
        Stage::Mark mark;
        camera::View view;
        Look look;
        std::pair<int, int> columns;

        bool operator==(const Picture&) const = default;
    };

    void draw_plain(const Stage& stage, const DrawPlan& plan, const Look& look);
    void draw_lit(const Stage& stage, const DrawPlan& plan, const Look& look,
                  std::pair<int, int> columns);
    void draw_wireframe(const Stage& stage, const DrawPlan& plan, const Look& look);
    void fit_canvas(const camera::Lens& lens, const Look& look);

    int max_samples_;
    GroundPass ground_;
    ShadowMaps shadows_;
    // A plain picture needs none of these.
    std::optional<Sky> sky_;
    std::optional<LinePass> line_pass_;
    std::optional<Canvas> canvas_;
    std::vector<Picture> kept_;
    std::vector<tracks::Line> lines_;
};

}  // namespace overfly::render
