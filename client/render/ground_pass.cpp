#include "client/render/ground_pass.hpp"

#include <algorithm>

#include "client/render/relief_key.hpp"
#include "client/render/uniforms.hpp"

namespace overfly::render {
namespace {

/// Up to this size, a shadow map is read with one bilinear tap.
constexpr int coarse_shadow_map_px = 1024;

void set_relief(const gl::Program& program, const DrawPlan& plan, const Look& look) {
    std::array<glm::vec4, slope_classes.size()> classes{};
    std::ranges::transform(slope_classes, classes.begin(), [](const SlopeClass& each) {
        return glm::vec4(glm::vec3(each.colour.r, each.colour.g, each.colour.b) / 255.F,
                         each.from_deg);
    });
    set(program, "u_slope_classes", classes);
    set(program, "u_contours",
        glm::dvec3(plan.contour_interval_m(look), index_contour_step, look.resolution));
}

GroundVariant lit_variant(const Look& look, bool shadowed, bool has_relief = true) {
    const int shadow_taps = look.shadow_map_px > coarse_shadow_map_px ? 4 : 1;
    return {.lit = true,
            .sun_by_hand = !look.time,
            .shadow_taps = shadowed ? shadow_taps : 0,
            .contours = has_relief && look.contours,
            .slopes = has_relief && look.slopes};
}

}  // namespace

// Mesa's software filter is slow, and blurs even where nothing is foreshortened.
GroundPass::GroundPass(const gl::Driver& driver)
    : driver_anisotropy_(driver.software ? 1 : driver.max_anisotropy), software_(driver.software) {
    for (const auto& [sampler, filter] : {std::pair{filter_.id(), GL_LINEAR_MIPMAP_LINEAR},
                                          {quick_filter_.id(), GL_LINEAR_MIPMAP_NEAREST}}) {
        glSamplerParameteri(sampler, GL_TEXTURE_MIN_FILTER, filter);
        glSamplerParameteri(sampler, GL_TEXTURE_WRAP_S, GL_CLAMP_TO_EDGE);
        glSamplerParameteri(sampler, GL_TEXTURE_WRAP_T, GL_CLAMP_TO_EDGE);
    }
}

bool GroundPass::prepare(const terrain::Scene& scene, const Look& look,
                         gl::BackgroundContext& background) {
    std::vector<GroundVariant> passes{look.plain ? GroundVariant{} : lit_variant(look, false)};
    if (look.shadows && !look.plain) passes.push_back(lit_variant(look, true));
    if (look.wireframe) passes.push_back({.wireframe = true});
    bool ready = true;
    for (GroundVariant& common : passes) {
        common.taps = taps_for(look);
        for (const double fade : {scene.fades ? 0.0 : 1.0, 1.0}) {
            for (const terrain::Batch& batch : scene.batches) {
                for (const BlendPass& blend_pass : BlendPass::of(batch.surface, fade)) {
                    ready &= programs_.prepare(
                        common.on(batch.surface, blend_pass, scene, fade, look), background);
                }
            }
        }
    }
    return ready;
}

void GroundPass::draw_plain(const GpuScene& gpu_scene, const DrawPlan& plan, const Look& look) {
    draw(gpu_scene, plan, look, {}, [](const gl::Program&) {});
}

void GroundPass::draw_edges(const GpuScene& gpu_scene, const DrawPlan& plan, const Look& look) {
    draw(gpu_scene, plan, look, {.wireframe = true}, [](const gl::Program&) {});
}

void GroundPass::draw_lit(const GpuScene& gpu_scene, const DrawPlan& plan, const Look& look,
                          const Daylight& daylight, const ShadowMaps& shadows) {
    const bool relief = (look.contours || look.slopes) && gpu_scene.scene() &&
                        gpu_scene.scene()->lit && plan.site->manifest().heights;
    relief ? relief_.update(gpu_scene, plan) : relief_.clear();
    const GroundVariant common = lit_variant(look, !shadows.empty(), relief);
    draw(gpu_scene, plan, look, common, [&](const gl::Program& program) {
        daylight.set_uniforms(program, gpu_scene.scene()->axes);
        if (!shadows.empty()) shadows.set_uniforms(program, gpu_scene, plan.view);
        if (relief) set_relief(program, plan, look);
    });
}

template <typename SetUp>
void GroundPass::draw(const GpuScene& gpu_scene, const DrawPlan& plan, const Look& look,
                      GroundVariant common, const SetUp& set_up) {
    if (plan.slabs.empty()) return;
    const terrain::Scene& scene = *gpu_scene.scene();
    if (driver_anisotropy_ > 1) {
        glSamplerParameterf(filter_.id(), GL_TEXTURE_MAX_ANISOTROPY_EXT,
                            std::min(static_cast<float>(look.anisotropy), driver_anisotropy_));
    }
    common.taps = taps_for(look);
    const bool quick_normals = software_ && look.anisotropy == 1;
    for (int unit = 0; unit < GroundProgram::filtered_unit_count; ++unit) {
        glBindSampler(unit, quick_normals && unit >= GroundProgram::first_normals_unit
                                ? quick_filter_.id()
                                : filter_.id());
    }
    if (!plan.shows_underside) glEnable(GL_CULL_FACE);
    glBindVertexArray(gpu_scene.vertex_array());

    for (const Slab& slab : plan.slabs) {
        glDepthRange(slab.first_depth, slab.last_depth);
        std::vector<const GroundProgram*> prepared;
        const auto use = [&](const GroundVariant& variant) -> const GroundProgram& {
            const GroundProgram& ground = programs_.use(variant);
            if (std::ranges::find(prepared, &ground) != prepared.end()) return ground;
            prepared.push_back(&ground);
            const gl::Program& program = ground.program();
            set(program, "u_clip_from_offset", clip_from_offset(plan.view, slab, scene.axes));
            set(program, "u_eye", (plan.view.eye() - scene.origin) * scene.axes);
            set(program, "u_fade", gpu_scene.fade());
            set(program, "u_lowest_m", scene.lowest_m);
            set(program, "u_relief_m", std::max(scene.highest_m - scene.lowest_m, 1e-3));
            set_up(program);
            return ground;
        };
        for (const terrain::Batch* batch : slab.batches) {
            if (gpu_scene.fade() == 1 && batch->surface.blends &&
                scene.layers[batch->surface.layers[0]].opacity == 0) {
                continue;
            }
            for (const BlendPass& blend_pass : BlendPass::of(batch->surface, gpu_scene.fade())) {
                const GroundProgram& ground =
                    use(common.on(batch->surface, blend_pass, scene, gpu_scene.fade(), look));
                ground.bind(batch->surface, blend_pass, gpu_scene, look, &relief_);
                draw_triangles(*batch);
            }
        }
    }
    glDepthRange(0, 1);
    glDisable(GL_BLEND);
    glDisable(GL_CULL_FACE);
    for (int unit = 0; unit < GroundProgram::filtered_unit_count; ++unit) glBindSampler(unit, 0);
    glActiveTexture(GL_TEXTURE0);
}

}  // namespace overfly::render
