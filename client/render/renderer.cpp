#include "client/render/renderer.hpp"

#include <algorithm>

#include <glm/ext/matrix_clip_space.hpp>
#include <glm/matrix.hpp>
#include <glm/trigonometric.hpp>

namespace overfly::render {
namespace {

/// At a clarity of 1, the distance at which the lowest air has hidden all but 1/e.
constexpr double haze_distance_m = 45'000;
constexpr double sky_scale_height_m = 40'000;

void set(const gl::Program& program, const char* name, const glm::dvec3& value) {
    const glm::vec3 single(value);
    glUniform3fv(program.uniform(name), 1, &single.x);
}

void set(const gl::Program& program, const char* name, double value) {
    glUniform1f(program.uniform(name), static_cast<float>(value));
}

/// East, north and up. The sun keeps its place in every local sky, as in a shaded relief map.
glm::dvec3 toward_sun(const Look& look) {
    const double azimuth = glm::radians(look.sun_azimuth_deg);
    const double elevation = glm::radians(look.sun_elevation_deg);
    return {std::sin(azimuth) * std::cos(elevation), std::cos(azimuth) * std::cos(elevation),
            std::sin(elevation)};
}

void set_frame(const gl::Program& program, const Stage& stage, const camera::View& view,
               const Slab& slab, const Look& look) {
    const terrain::Scene& scene = *stage.scene();
    const camera::Lens& lens = view.lens();
    const double half_width_m = slab.near_m * lens.width_px / 2 / lens.focal_px();
    const double half_height_m = half_width_m * lens.height_px / lens.width_px;
    const glm::dmat3 camera(view.right(), view.up(), -view.forward());
    const glm::mat4 clip_from_offset(glm::frustum(-half_width_m, half_width_m, -half_height_m,
                                                  half_height_m, slab.near_m, slab.far_m) *
                                     glm::dmat4(glm::transpose(camera) * scene.axes));
    glUniformMatrix4fv(program.uniform("u_clip_from_offset"), 1, GL_FALSE, &clip_from_offset[0][0]);
    set(program, "u_eye", (view.eye() - scene.origin) * scene.axes);
    set(program, "u_fade", stage.fade());
    set(program, "u_skylight", glm::dvec3(0.30, 0.34, 0.42) * look.skylight);
    set(program, "u_sunlight", glm::dvec3(1.09, 1.03, 0.90) * look.sunlight);
    set(program, "u_sun", toward_sun(look));
    set(program, "u_haze_per_m", 1 / (haze_distance_m * look.clarity));
    set(program, "u_heights_m",
        {scene.lowest_m, std::max(scene.highest_m - scene.lowest_m, 1e-3),
         view.pose().place.height_m});
}

}  // namespace

void Renderer::clear() {
    glClearColor(0.10F, 0.13F, 0.18F, 1);
    glClear(GL_COLOR_BUFFER_BIT);
}

bool Renderer::draw(const Stage& stage, const DrawPlan& plan, const Look& look,
                    std::pair<int, int> columns) {
    const camera::Lens& lens = plan.view.lens();
    if (columns.first > 0 || columns.second < lens.width_px) glEnable(GL_SCISSOR_TEST);
    glScissor(columns.first, 0, columns.second - columns.first, lens.height_px);
    glViewport(0, 0, lens.width_px, lens.height_px);
    glClearColor(1, 0, 1, 1);
    glClear(GL_DEPTH_BUFFER_BIT | (look.plain ? GL_COLOR_BUFFER_BIT : 0));
    glDisable(GL_BLEND);
    glEnable(GL_DEPTH_TEST);
    glDepthFunc(GL_LEQUAL);

    Look solid = look;
    solid.wireframe = false;
    if (look.wireframe) glEnable(GL_POLYGON_OFFSET_FILL);
    glPolygonOffset(1, 2);
    draw_ground(stage, plan, solid);
    glDisable(GL_POLYGON_OFFSET_FILL);
    if (!look.plain) draw_sky(plan.view, look);
    if (look.wireframe) {
        glPolygonMode(GL_FRONT_AND_BACK, GL_LINE);
        draw_ground(stage, plan, look);
        glPolygonMode(GL_FRONT_AND_BACK, GL_FILL);
    }
    glDisable(GL_SCISSOR_TEST);
    return true;
}

void Renderer::draw_ground(const Stage& stage, const DrawPlan& plan, const Look& look) {
    if (plan.slabs.empty()) return;
    // Mesa's software filter is slow, and blurs even where nothing is foreshortened.
    const bool driver_filters = !driver_.software && driver_.max_anisotropy > 1;
    glSamplerParameteri(filter_.id(), GL_TEXTURE_MIN_FILTER, GL_LINEAR_MIPMAP_LINEAR);
    glSamplerParameteri(filter_.id(), GL_TEXTURE_WRAP_S, GL_CLAMP_TO_EDGE);
    glSamplerParameteri(filter_.id(), GL_TEXTURE_WRAP_T, GL_CLAMP_TO_EDGE);
    if (driver_filters) {
        glSamplerParameterf(filter_.id(), GL_TEXTURE_MAX_ANISOTROPY_EXT,
                            std::min(static_cast<float>(look.anisotropy), driver_.max_anisotropy));
    }
    for (int unit = 0; unit < GroundProgram::filtered_unit_count; ++unit)
        glBindSampler(unit, filter_.id());
    if (!plan.shows_underside) glEnable(GL_CULL_FACE);
    glBindVertexArray(stage.vertex_array());

    const auto count = static_cast<double>(plan.slabs.size());
    for (std::size_t index = 0; index < plan.slabs.size(); ++index) {
        const Slab& slab = plan.slabs[index];
        glDepthRange(static_cast<double>(index) / count, static_cast<double>(index + 1) / count);
        std::vector<const GroundProgram*> prepared;
        for (const terrain::Batch* batch : slab.batches) {
            for (const Coat& coat : Coat::of(batch->surface, stage)) {
                const GroundVariant variant = GroundVariant::of(
                    batch->surface, coat, stage, look, driver_filters ? 1 : look.anisotropy);
                const GroundProgram& ground = programs_.try_emplace(variant, variant).first->second;
                glUseProgram(ground.program().id());
                if (std::ranges::find(prepared, &ground) == prepared.end()) {
                    set_frame(ground.program(), stage, plan.view, slab, look);
                    prepared.push_back(&ground);
                }
                ground.bind(batch->surface, coat, stage, look);
                glDrawElements(GL_TRIANGLES, static_cast<GLsizei>(batch->index_count),
                               GL_UNSIGNED_INT,
                               reinterpret_cast<const void*>(batch->first_index * sizeof(GLuint)));
            }
        }
    }
    glDepthRange(0, 1);
    glDisable(GL_BLEND);
    glDisable(GL_CULL_FACE);
    for (int unit = 0; unit < GroundProgram::filtered_unit_count; ++unit) glBindSampler(unit, 0);
    glActiveTexture(GL_TEXTURE0);
}

void Renderer::draw_sky(const camera::View& view, const Look& look) {
    if (!sky_) {
        sky_.emplace(gl::shader_source("sky.vert"),
                     gl::shader_source("atmosphere.glsl") + gl::shader_source("sky.frag"));
    }
    const camera::Lens& lens = view.lens();
    const glm::mat3 ray_from_screen(glm::transpose(view.world().axes(view.pose().place)) *
                                    glm::dmat3(view.right() * (lens.width_px / 2.0),
                                               view.up() * (lens.height_px / 2.0),
                                               view.forward() * lens.focal_px()));
    const double height_m = view.world().flat() ? 0 : std::max(view.pose().place.height_m, 0.0);
    const double horizon_cosine = geo::World::radius_m / (geo::World::radius_m + height_m);

    glUseProgram(sky_->id());
    glUniformMatrix3fv(sky_->uniform("u_ray_from_screen"), 1, GL_FALSE, &ray_from_screen[0][0]);
    set(*sky_, "u_sun", toward_sun(look));
    set(*sky_, "u_air_above", std::exp(-height_m / sky_scale_height_m));
    set(*sky_, "u_horizon_dip", std::sqrt(1 - horizon_cosine * horizon_cosine));
    glBindVertexArray(no_vertices_.id());
    glDrawArrays(GL_TRIANGLES, 0, 3);
}

}  // namespace overfly::render
