#include "client/render/shadow_maps.hpp"

#include <utility>

#include <glm/ext/matrix_transform.hpp>
#include <glm/matrix.hpp>

#include "client/render/uniforms.hpp"

namespace overfly::render {
namespace {

// Against ground that shadows itself. Casters sink by their slope over the filter's width, which
// leaves their outline where it is, and receivers rise a little, for creases between slopes.
constexpr float sink_texels = 3;
constexpr float sink_depth_steps = 4;
constexpr double lift_texels = 1;

constexpr GroundVariant ragged_caster{
    .ragged = true, .two_lattices = true, .clipped = true, .depth_only = true};

}  // namespace

bool ShadowMaps::prepare(gl::BackgroundContext& background) {
    const bool ready = programs_.prepare({.depth_only = true}, background);
    return programs_.prepare(ragged_caster, background) && ready;
}

void ShadowMaps::update(const GpuScene& gpu_scene, const DrawPlan& plan, const Look& look) {
    cascades_ = gpu_scene.scene() ? plan_cascades(plan, *gpu_scene.scene(), look) : Cascades{};
    if (!look.shadows) {
        texture_.reset();
        layers_.clear();
    }
    if (empty()) return;
    if (look.shadow_map_px != side_px_ || cascades_.boxes.size() > layers_.size())
        allocate(look.shadow_map_px, cascades_.boxes.size());

    for (const Cascade& cascade : cascades_.boxes) {
        const Content content{gpu_scene.mark(), cascades_.axes, cascade};
        if (std::exchange(layers_[layer_of(cascade)], content) != content) draw(gpu_scene, cascade);
    }
}

void ShadowMaps::allocate(int side_px, std::size_t count) {
    side_px_ = side_px;
    layers_.assign(count, std::nullopt);
    glBindTexture(GL_TEXTURE_2D_ARRAY, texture_.emplace().id());
    glTexImage3D(GL_TEXTURE_2D_ARRAY, 0, GL_DEPTH_COMPONENT16, side_px, side_px,
                 static_cast<GLsizei>(count), 0, GL_DEPTH_COMPONENT, GL_UNSIGNED_SHORT, nullptr);
    for (const auto& [name, value] : {std::pair{GL_TEXTURE_MIN_FILTER, GL_LINEAR},
                                      {GL_TEXTURE_WRAP_S, GL_CLAMP_TO_EDGE},
                                      {GL_TEXTURE_WRAP_T, GL_CLAMP_TO_EDGE},
                                      {GL_TEXTURE_COMPARE_MODE, GL_COMPARE_REF_TO_TEXTURE}}) {
        glTexParameteri(GL_TEXTURE_2D_ARRAY, name, value);
    }
    glBindTexture(GL_TEXTURE_2D_ARRAY, 0);
}

int ShadowMaps::layer_of(const Cascade& cascade) const {
    return cascade.level % static_cast<int>(layers_.size());
}

void ShadowMaps::draw(const GpuScene& gpu_scene, const Cascade& cascade) {
    ++drawn_count_;
    const terrain::Scene& scene = *gpu_scene.scene();
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer_.id());
    glFramebufferTextureLayer(GL_FRAMEBUFFER, GL_DEPTH_ATTACHMENT, texture_->id(), 0,
                              layer_of(cascade));
    glDrawBuffer(GL_NONE);
    glReadBuffer(GL_NONE);
    glViewport(0, 0, side_px_, side_px_);
    glClear(GL_DEPTH_BUFFER_BIT);
    // Hills between the box and the sun are pressed flat against its near side.
    glEnable(GL_DEPTH_CLAMP);
    glEnable(GL_POLYGON_OFFSET_FILL);
    glPolygonOffset(sink_texels, sink_depth_steps);
    glBindVertexArray(gpu_scene.vertex_array());

    const glm::dmat4 clip_from_offset =
        glm::scale(glm::dmat4(1), glm::dvec3(1, 1, -1) / cascade.half_m) *
        glm::dmat4(glm::transpose(cascades_.axes) * scene.axes);
    for (const bool ragged : {false, true}) {
        const GroundProgram* ground = nullptr;
        for (const terrain::Batch& batch : scene.batches) {
            if ((batch.surface.edges != terrain::Edges::none) != ragged ||
                batch.surface.lies_on_ground || !shades(batch.box, cascade, cascades_.axes)) {
                continue;
            }
            if (!ground) {
                ground = &programs_.use(ragged ? ragged_caster : GroundVariant{.depth_only = true});
                set(ground->program(), "u_clip_from_offset", clip_from_offset);
                set(ground->program(), "u_eye",
                    (cascades_.axes * cascade.centre_m - scene.origin) * scene.axes);
                set(ground->program(), "u_fade", gpu_scene.fade());
            }
            if (ragged) ground->bind(batch.surface, {}, gpu_scene, {});
            draw_triangles(batch);
        }
    }
    glDisable(GL_POLYGON_OFFSET_FILL);
    glDisable(GL_DEPTH_CLAMP);
}

void ShadowMaps::set_uniforms(const gl::Program& program, const GpuScene& gpu_scene,
                              const camera::View& view) const {
    std::array<glm::vec4, Cascades::max_count> scales{};
    std::array<glm::vec4, Cascades::max_count> offsets{};
    for (std::size_t i = 0; i < cascades_.boxes.size(); ++i) {
        const Cascade& cascade = cascades_.boxes[i];
        const glm::dvec3 scale = glm::dvec3(0.5, 0.5, -0.5) / cascade.half_m;
        const glm::dvec3 lift_m = cascades_.up * (lift_texels * 2 * cascade.half_m.y / side_px_);
        const glm::dvec3 eye_m = view.eye() * cascades_.axes - cascade.centre_m;
        scales[i] = {scale, cascade.reach_m};
        offsets[i] = {(eye_m + lift_m) * scale + 0.5, layer_of(cascade)};
    }
    set(program, "u_cascade_scales", scales);
    set(program, "u_cascade_offsets", offsets);
    set(program, "u_shadow_texel", 1.0 / side_px_);
    set(program, "u_light_from_offset", glm::transpose(cascades_.axes) * gpu_scene.scene()->axes);
    glActiveTexture(GL_TEXTURE0 + GroundProgram::shadow_unit);
    glBindTexture(GL_TEXTURE_2D_ARRAY, texture_->id());
}

}  // namespace overfly::render
