#include "client/render/line_pass.hpp"

#include <algorithm>
#include <cstddef>

#include <glm/common.hpp>

#include "client/render/uniforms.hpp"
#include "client/tracks/filling.hpp"

namespace overfly::render {
namespace {

constexpr float waypoint_scale = 3;
constexpr float least_cased_px = 2;
/// A filled polygon gets its outline between these widths on screen. Below them its fill is
/// stronger instead, which looks much the same, and takes a fraction of the triangles.
constexpr std::array outlined_px{24.0, 40.0};
constexpr float bare_fill_alpha = 190;
constexpr std::size_t group_vertices = 1500;

/// As shaders/line.vert reads it.
struct GpuKnot {
    glm::vec3 old_position;
    float ends;  ///< 1 if a draped line starts here, plus 2 if it ends at the next knot.
    glm::vec3 position;
    float width_px;
    glm::vec3 normal;
    float colour;  ///< 24 bits, which a float holds exactly.
};

struct FillVertex {
    glm::vec3 old_position;
    glm::vec3 position;
    Rgba colour;
};

template <typename T>
void fill_buffer(GLenum target, const gl::Buffer& buffer, const std::vector<T>& values) {
    glBindBuffer(target, buffer.id());
    glBufferData(target, std::ssize(values) * GLsizeiptr{sizeof(T)}, values.data(),
                 GL_DYNAMIC_DRAW);
}

}  // namespace

/// What is to be uploaded, and the bounds of what has been added since the last group.
struct LinePass::Buffers {
    std::vector<GpuKnot> knots;
    std::vector<GLuint> indices;
    std::vector<FillVertex> fills;
    glm::vec3 least{INFINITY};
    glm::vec3 most{-INFINITY};

    void take_in(const tracks::Knot& knot) {
        least = glm::min(least, glm::min(knot.position, knot.old_position));
        most = glm::max(most, glm::max(knot.position, knot.old_position));
    }

    void add(const tracks::Line& line, const Draped& draped) {
        const auto colour =
            static_cast<float>(line.colour.r | line.colour.g << 8 | line.colour.b << 16);
        for (const tracks::DrapedLine& draped_line : draped.lines) {
            const float width_px =
                line.width_px * (draped_line.size() == 1 ? waypoint_scale : draped.outline_share);
            const std::size_t count = std::max<std::size_t>(draped_line.size(), 2);
            for (std::size_t i = 0; i < count; ++i) {
                const tracks::Knot& knot = draped_line[std::min(i, draped_line.size() - 1)];
                if (i + 1 < count) {
                    for (const GLuint corner : {0, 1, 2, 2, 1, 3})
                        indices.push_back(4 * static_cast<GLuint>(knots.size()) + corner);
                }
                knots.push_back({knot.old_position,
                                 static_cast<float>((i == 0) + 2 * (i + 2 == count)), knot.position,
                                 width_px, knot.normal, colour});
                take_in(knot);
            }
        }
        Rgba fill = line.fill;
        fill.a = static_cast<std::uint8_t>(
            std::lerp(bare_fill_alpha, fill.a + 0.F, draped.outline_share));
        for (const tracks::Knot& knot : draped.fill) {
            fills.push_back({knot.old_position, knot.position, fill});
            take_in(knot);
        }
    }
};

LinePass::LinePass()
    : program_(gl::shader_source("colour.glsl") + gl::shader_source("line.vert"),
               gl::shader_source("line.frag")),
      fill_program_(gl::shader_source("colour.glsl") + gl::shader_source("fill.vert"),
                    gl::shader_source("fill.frag")) {
    glBindVertexArray(fill_array_.id());
    glBindBuffer(GL_ARRAY_BUFFER, fills_.id());
    for (GLuint location = 0; const std::size_t offset :
                              {offsetof(FillVertex, old_position), offsetof(FillVertex, position),
                               offsetof(FillVertex, colour)}) {
        const bool is_colour = offset == offsetof(FillVertex, colour);
        glEnableVertexAttribArray(location);
        glVertexAttribPointer(location++, is_colour ? 4 : 3,
                              is_colour ? GL_UNSIGNED_BYTE : GL_FLOAT, is_colour,
                              sizeof(FillVertex), reinterpret_cast<const void*>(offset));
    }
    glBindVertexArray(0);
}

void LinePass::update(const std::vector<tracks::Line>& lines, const GpuScene& gpu_scene,
                      const DrawPlan& plan) {
    const terrain::Site& site = *plan.site;
    const terrain::Scene& scene = *gpu_scene.scene();
    const double focal_px = plan.view.lens().focal_px();
    const bool same_site = site.manifest().grid == grid_ && site.bounds() == bounds_;
    const bool same_scene =
        same_site && gpu_scene.mark().same_scene(mark_) && focal_px == focal_px_;
    if (same_scene && lines == lines_) return;

    if (!same_site) laid_.clear();
    if (lines != lines_ || !same_site) {
        decltype(laid_) kept;
        for (const tracks::Line& line : lines) {
            kept.insert(laid_.extract(line.track));
            if (!kept.contains(line.track)) kept.emplace(line.track, Laid{{*line.track, site}});
        }
        laid_ = std::move(kept);
        lines_ = lines;
    }
    const tracks::ProjectedTrack::Viewpoint viewpoint = tracks::viewpoint_of(site, scene);
    for (const tracks::Line& line : lines) {
        auto& [projected, draped] = laid_.at(line.track);
        if (same_scene && draped) continue;
        draped.emplace();
        if (line.fill.a > 0 && !line.track->polygons.empty()) {
            const double width_px = projected.width_rad(viewpoint) * focal_px;
            draped->outline_share =
                static_cast<float>(glm::smoothstep(outlined_px[0], outlined_px[1], width_px));
            tracks::fill(projected.rings(viewpoint, tolerance_px / focal_px), site.bounds(), scene,
                         draped->fill);
        }
        if (draped->outline_share > 0)
            draped->lines =
                tracks::drape(projected.simplified(viewpoint, tolerance_px / focal_px), scene);
    }
    grid_ = site.manifest().grid;
    bounds_ = site.bounds();
    mark_ = gpu_scene.mark();
    focal_px_ = focal_px;
    upload(scene);
}

void LinePass::upload(const terrain::Scene& scene) {
    Buffers buffers;
    groups_.clear();
    Group group;
    for (std::size_t i = 0; i < lines_.size(); ++i) {
        const auto has_casing = [&](std::size_t index) {
            return lines_[index].width_px >= least_cased_px || lines_[index].track->is_waypoint();
        };
        buffers.add(lines_[i], *laid_.at(lines_[i].track).draped);
        group.index_count = static_cast<GLsizei>(buffers.indices.size()) - group.first_index;
        group.fill_count = static_cast<GLsizei>(buffers.fills.size()) - group.first_fill;
        const std::size_t size = group.index_count + group.fill_count;
        if (size == 0 ||
            (i + 1 < lines_.size() && size < group_vertices && has_casing(i + 1) == has_casing(i)))
            continue;
        group.has_casing = has_casing(i);
        group.box = {scene.origin + scene.axes * glm::dvec3(buffers.least + buffers.most) / 2.0,
                     scene.axes, glm::dvec3(buffers.most - buffers.least) / 2.0};
        groups_.push_back(group);
        group = {.first_index = group.first_index + group.index_count,
                 .first_fill = group.first_fill + group.fill_count};
        buffers.least = glm::vec3(INFINITY);
        buffers.most = glm::vec3(-INFINITY);
    }
    buffers.knots.emplace_back();  // Each piece reads two knots ahead.

    fill_buffer(GL_TEXTURE_BUFFER, knots_, buffers.knots);
    glBindTexture(GL_TEXTURE_BUFFER, knots_texture_.id());
    glTexBuffer(GL_TEXTURE_BUFFER, GL_RGBA32F, knots_.id());
    glBindVertexArray(vertex_array_.id());
    fill_buffer(GL_ELEMENT_ARRAY_BUFFER, indices_, buffers.indices);
    fill_buffer(GL_ARRAY_BUFFER, fills_, buffers.fills);
}

void LinePass::draw(const std::vector<tracks::Line>& lines, const GpuScene& gpu_scene,
                    const DrawPlan& plan, double resolution) {
    if (plan.slabs.empty()) return;
    update(lines, gpu_scene, plan);
    const terrain::Scene& scene = *gpu_scene.scene();
    std::vector<Group> seen;
    std::ranges::copy_if(groups_, std::back_inserter(seen),
                         [&](const Group& group) { return plan.view.frames(group.box, 0.05); });
    const auto in_each_slab = [&](const gl::Program& program, const auto& draw_group) {
        set(program, "u_eye", (plan.view.eye() - scene.origin) * scene.axes);
        set(program, "u_fade", gpu_scene.fade());
        for (const Slab& slab : plan.slabs) {
            glDepthRange(slab.first_depth, slab.last_depth);
            set(program, "u_clip_from_offset", clip_from_offset(plan.view, slab, scene.axes));
            std::ranges::for_each(seen, draw_group);
        }
    };
    glEnable(GL_BLEND);
    glBlendFunc(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA);
    glDepthMask(GL_FALSE);

    glUseProgram(fill_program_.id());
    glBindVertexArray(fill_array_.id());
    glEnable(GL_POLYGON_OFFSET_FILL);
    glPolygonOffset(-0.5F, -1);
    in_each_slab(fill_program_, [](const Group& group) {
        if (group.fill_count > 0) glDrawArrays(GL_TRIANGLES, group.first_fill, group.fill_count);
    });
    glDisable(GL_POLYGON_OFFSET_FILL);

    const camera::Lens& lens = plan.view.lens();
    glUseProgram(program_.id());
    glBindVertexArray(vertex_array_.id());
    glBindTexture(GL_TEXTURE_BUFFER, knots_texture_.id());
    set(program_, "u_lens_px",
        glm::dvec3(lens.width_px / 2.0, lens.height_px / 2.0, lens.focal_px()));
    set(program_, "u_resolution", resolution);
    for (const bool casing : {true, false}) {
        set(program_, "u_casing", casing);
        in_each_slab(program_, [&](const Group& group) {
            if (group.index_count == 0 || (casing && !group.has_casing)) return;
            glDrawElements(GL_TRIANGLES, group.index_count, GL_UNSIGNED_INT,
                           reinterpret_cast<const void*>(group.first_index * sizeof(GLuint)));
        });
    }
    glDepthRange(0, 1);
    glDepthMask(GL_TRUE);
    glDisable(GL_BLEND);
}

}  // namespace overfly::render
