#include "client/render/renderer.hpp"

#include <algorithm>

#include <glm/common.hpp>

namespace overfly::render {
namespace {

/// About 1 GB of colour and depth. Larger pictures get fewer samples.
constexpr double max_canvas_samples = 135e6;

/// Limits drawing to some columns of a picture, on a target that is `scale` times as large.
void keep_to(std::pair<int, int> columns, const camera::Lens& lens, double scale = 1) {
    if (columns.first == 0 && columns.second >= lens.width_px) return;
    const auto first = static_cast<GLint>(std::lround(columns.first * scale));
    glScissor(first, 0, static_cast<GLint>(std::lround(columns.second * scale)) - first,
              lens.height_px);
    glEnable(GL_SCISSOR_TEST);
}

/// Under a wireframe the ground is pushed back, so that the lines win.
void offset_ground(const Look& look) {
    if (look.wireframe) glEnable(GL_POLYGON_OFFSET_FILL);
    glPolygonOffset(1, 2);
}

}  // namespace

void Renderer::clear() {
    glClearColor(0.10F, 0.13F, 0.18F, 1);
    glClear(GL_COLOR_BUFFER_BIT);
}

void Renderer::set_lines(std::vector<tracks::Line> lines) {
    if (lines == lines_) return;
    lines_ = std::move(lines);
    kept_.clear();
    if (lines_.empty()) line_pass_.reset();
}

bool Renderer::draw(const Stage& stage, const DrawPlan& plan, const Look& look,
                    std::pair<int, int> columns) {
    const camera::Lens& lens = plan.view.lens();
    glDisable(GL_BLEND);
    glEnable(GL_DEPTH_TEST);
    glDepthFunc(GL_LEQUAL);
    if (look.plain) {
        keep_to(columns, lens);
        draw_plain(stage, plan, look);
        glDisable(GL_SCISSOR_TEST);
        return true;
    }

    GLint framebuffer = 0;
    glGetIntegerv(GL_DRAW_FRAMEBUFFER_BINDING, &framebuffer);
    const Picture picture{stage.mark(), plan.view, look, columns};
    const bool is_new = std::ranges::find(kept_, picture) == kept_.end();
    if (is_new) {
        std::erase_if(kept_, [&](const Picture& kept) {
            return kept.columns.first < columns.second && columns.first < kept.columns.second;
        });
        draw_lit(stage, plan, look, columns);
        kept_.push_back(picture);
    }
    keep_to(columns, lens);
    canvas_->copy_to(framebuffer, {lens.width_px, lens.height_px});
    glDisable(GL_SCISSOR_TEST);
    return is_new;
}

void Renderer::draw_plain(const Stage& stage, const DrawPlan& plan, const Look& look) {
    glViewport(0, 0, plan.view.lens().width_px, plan.view.lens().height_px);
    glClearColor(1, 0, 1, 1);
    glClear(GL_DEPTH_BUFFER_BIT | GL_COLOR_BUFFER_BIT);
    offset_ground(look);
    ground_.draw_plain(stage, plan, look);
    draw_wireframe(stage, plan, look);
}

void Renderer::draw_lit(const Stage& stage, const DrawPlan& plan, const Look& look,
                        std::pair<int, int> columns) {
    const camera::Lens& lens = plan.view.lens();
    shadows_.update(stage, plan, look);
    fit_canvas(lens, look);
    canvas_->begin();
    keep_to(columns, lens, 1.0 * canvas_->size_px().x / lens.width_px);
    glClear(GL_DEPTH_BUFFER_BIT);

    const Daylight daylight(plan, stage.scene(), look);
    offset_ground(look);
    ground_.draw_lit(stage, plan, look, daylight, shadows_);
    glDisable(GL_POLYGON_OFFSET_FILL);
    if (!sky_) sky_.emplace();
    sky_->draw(plan, daylight);
    glDisable(GL_FRAMEBUFFER_SRGB);
    draw_wireframe(stage, plan, look);
    glEnable(GL_FRAMEBUFFER_SRGB);
    if (!lines_.empty()) {
        if (!line_pass_) line_pass_.emplace();
        line_pass_->draw(lines_, stage, plan, look.resolution);
    }
    canvas_->end();
    glDisable(GL_SCISSOR_TEST);
}

void Renderer::draw_wireframe(const Stage& stage, const DrawPlan& plan, const Look& look) {
    glDisable(GL_POLYGON_OFFSET_FILL);
    if (!look.wireframe) return;
    glPolygonMode(GL_FRONT_AND_BACK, GL_LINE);
    ground_.draw_edges(stage, plan, look);
    glPolygonMode(GL_FRONT_AND_BACK, GL_FILL);
}

void Renderer::fit_canvas(const camera::Lens& lens, const Look& look) {
    const glm::ivec2 size_px(
        glm::max(glm::round(glm::dvec2(lens.width_px, lens.height_px) * look.resolution), 1.0));
    int samples = std::max(std::min(look.samples, max_samples_), 1);
    while (samples > 1 && 1.0 * samples * size_px.x * size_px.y > max_canvas_samples) samples /= 2;
    if (canvas_ && canvas_->size_px() == size_px && canvas_->samples() == samples) return;
    kept_.clear();
    canvas_.emplace(size_px, samples);
}

}  // namespace overfly::render
