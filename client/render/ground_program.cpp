#include "client/render/ground_program.hpp"

#include <algorithm>

#include <fmt/format.h>
#include <glm/vec4.hpp>

#include "client/render/cascades.hpp"
#include "client/render/relief_key.hpp"
#include "client/terrain/ringing.hpp"

namespace overfly::render {
namespace {

/// Each tap is a whole decode, so codebooks stop short of what hardware does for plain textures.
constexpr int max_codebook_taps = 8;

/// Imagery, normals and coverage masks, two of each, which the shader has maps for.
constexpr int mapped_unit_count = 6;
constexpr int relief_unit = mapped_unit_count;

std::string preamble_of(const GroundVariant& variant) {
    std::string preamble;
    for (const auto& [name, value] : {std::pair<const char*, int>{"IMAGERY", variant.imagery},
                                      {"IMAGERY_FADES", variant.imagery_fades},
                                      {"CODEBOOKS", variant.codebooks.has_value()},
                                      {"BLOCK_SOURCES", variant.block_sources},
                                      {"NORMALS", variant.normals},
                                      {"NORMALS_FADE", variant.normals_fade},
                                      {"RAGGED", variant.ragged},
                                      {"TWO_LATTICES", variant.two_lattices},
                                      {"CLIPPED", variant.clipped},
                                      {"LIT", variant.lit},
                                      {"WALLS", variant.walls},
                                      {"WIREFRAME", variant.wireframe},
                                      {"DEPTH_ONLY", variant.depth_only},
                                      {"SHADOW_TAPS", variant.shadow_taps},
                                      {"CASCADES", Cascades::max_count},
                                      {"CONTOURS", variant.contours},
                                      {"SLOPES", variant.slopes},
                                      {"SLOPE_CLASSES", slope_classes.size()},
                                      {"TAPS", variant.taps}}) {
        preamble += fmt::format("#define {} {}\n", name, value);
    }
    return preamble + (variant.sun_by_hand ? "#define BY_SUN flat\n" : "#define BY_SUN\n");
}

std::string vertex_source_of(const GroundVariant& variant) {
    return preamble_of(variant) + (variant.lit ? gl::shader_source("atmosphere.glsl") : "") +
           gl::shader_source("ground.vert");
}

std::string fragment_source_of(const GroundVariant& variant) {
    std::string source = preamble_of(variant) + gl::shader_source("colour.glsl");
    if (variant.codebooks) source += variant.codebooks->shader_source();
    if (variant.shadow_taps > 0)
        source += gl::shader_source("noise.glsl") + gl::shader_source("shadows.glsl");
    if (variant.contours || variant.slopes) source += gl::shader_source("relief.glsl");
    return source + gl::shader_source("imagery.glsl") + gl::shader_source("ground.frag");
}

/// From the scene's lattice coordinates to a texture's: the offsets, the scale, and its side.
glm::vec4 map_onto(const terrain::Texture& texture, const terrain::DrawnTile& drawn_tile,
                   geo::LatticePoint origin) {
    const int margin = texture.format == terrain::Texture::Format::coverage ? 0 : terrain::apron;
    // These may lack their largest level, which changes nothing in how they lie on the ground.
    const int side = texture.format == terrain::Texture::Format::packed_normals
                         ? terrain::drawn_side(drawn_tile.reduce)
                         : texture.side;
    const double texel = drawn_tile.area.longest_side() / (side - 2 * margin);
    const auto offset = [&](double from_first) {
        return (from_first / texel + margin + 0.5) / side;
    };
    return {offset(origin.u - drawn_tile.area.u0), offset(origin.v - drawn_tile.area.v0),
            1 / (texel * side), side};
}

/// Whether an edge of that kind of data may end the surface.
bool ends_with(const terrain::Surface& surface, int kind) {
    return surface.edges == terrain::Edges::either ||
           surface.edges == (kind == 0 ? terrain::Edges::imagery : terrain::Edges::heights);
}

/// By the finest heights of the dataset, so that all of its tiles are shaded alike.
bool may_have_walls(const terrain::Surface& surface, const terrain::Scene& scene) {
    const terrain::DrawnTile& tile = *surface.heights;
    const terrain::Layer* layer = scene.layers[surface.layers[1]].now;
    if (!layer) return true;
    const double spacing_m = tile.unit_slope * layer->heights->step_m() / scene.exaggeration;
    return terrain::wall_error_share(
               std::ldexp(spacing_m, -tile.reduce - dataset::levels_per_tier * tile.key.tier)) > 0;
}

}  // namespace

std::vector<BlendPass> BlendPass::of(const terrain::Surface& surface, double fade) {
    const terrain::DrawnTile* now = surface.imagery;
    const terrain::DrawnTile* old = fade < 1 ? surface.old_imagery : now;
    if (old == now || !(now->codebook || old->codebook)) return {{now, old}};
    return {{old, old}, {now, now, fade}};
}

GroundVariant GroundVariant::on(const terrain::Surface& surface, const BlendPass& blend_pass,
                                const terrain::Scene& scene, double fade, const Look& look) const {
    if (wireframe) return {.wireframe = true};
    GroundVariant variant = *this;
    variant.imagery = blend_pass.imagery != nullptr;
    variant.imagery_fades = blend_pass.imagery != blend_pass.old_imagery;
    if (blend_pass.imagery && blend_pass.imagery->codebook) {
        variant.codebooks =
            codebook_gpu::StackShape::of(*blend_pass.imagery->codebook, look.anisotropy > 1);
        variant.taps = 1;
    }
    variant.block_sources = variant.codebooks && look.shows_block_sources;
    variant.normals = surface.heights && lit && scene.lit;
    variant.normals_fade = variant.normals && fade < 1 && surface.heights != surface.old_heights;
    variant.walls = variant.normals && may_have_walls(surface, scene);
    variant.ragged = surface.edges != terrain::Edges::none;
    // Programs for codebooks must be few, and beside their decoder these cost little.
    if (variant.codebooks) variant.normals_fade = variant.normals;
    if (variant.codebooks && (variant.ragged || variant.codebooks->anisotropic)) {
        variant.ragged = true;
        variant.codebooks->mapped_count = variant.codebooks->level_count;
    }
    // Fewer programs are needed if the rare cases of several layers share the most general one.
    variant.clipped = !scene.mesh->layers->is_single && (surface.is_clipped() || variant.ragged);
    variant.two_lattices = variant.clipped || surface.layers[0] != surface.layers[1];
    variant.contours &= variant.normals;
    variant.slopes &= variant.normals;
    return variant;
}

GroundProgram::GroundProgram(const GroundVariant& variant)
    : variant_(variant),
      program_(vertex_source_of(variant), fragment_source_of(variant)),
      maps_(program_.uniform("u_maps")),
      valid_(program_.uniform("u_valid")),
      edges_(program_.uniform("u_edges")),
      clips_(program_.uniform("u_clips")) {
    int unit = 0;
    for (const char* name :
         {"u_imagery", "u_old_imagery", "u_normals", "u_old_normals", "u_imagery_coverage",
          "u_heights_coverage", "u_relief", "u_old_relief", "u_shadow_maps"}) {
        glProgramUniform1i(program_.id(), program_.uniform(name), unit++);
    }
    if (variant.codebooks) codebooks_.emplace(program_);
}

void GroundProgram::bind(const terrain::Surface& surface, const BlendPass& blend_pass,
                         const GpuScene& gpu_scene, const Look& look,
                         const ReliefTextures* relief) const {
    const terrain::Scene& scene = *gpu_scene.scene();
    const terrain::SceneLayer& colours = scene.layers[surface.layers[0]];
    std::array<glm::vec4, mapped_unit_count> maps{};
    const auto use = [&](int unit, const terrain::DrawnTile& drawn_tile,
                         const terrain::Texture& texture) {
        glActiveTexture(GL_TEXTURE0 + unit);
        glBindTexture(GL_TEXTURE_2D, gpu_scene.texture(texture));
        const int layer = surface.layers[static_cast<int>(drawn_tile.key.kind)];
        maps[unit] = map_onto(texture, drawn_tile, scene.layers[layer].origin);
    };
    if (codebooks_) {
        codebooks_->bind(*blend_pass.imagery->codebook, gpu_scene.codebooks(),
                         gpu_scene.public_pages(colours), colours.origin,
                         std::clamp(look.anisotropy, 1, max_codebook_taps));
    } else if (variant_.imagery) {
        use(0, *blend_pass.imagery, *blend_pass.imagery->texture);
    }
    if (variant_.imagery_fades) use(1, *blend_pass.old_imagery, *blend_pass.old_imagery->texture);
    if (variant_.normals) use(2, *surface.heights, *surface.heights->texture);
    const terrain::DrawnTile* old_heights =
        gpu_scene.fade() < 1 ? surface.old_heights : surface.heights;
    if (variant_.normals_fade) use(3, *old_heights, *old_heights->texture);
    const bool reads_relief = variant_.contours || variant_.slopes;
    for (int old = 0; reads_relief && old <= variant_.normals_fade; ++old) {
        glActiveTexture(GL_TEXTURE0 + relief_unit + old);
        glBindTexture(GL_TEXTURE_2D, relief->texture(old ? *old_heights : *surface.heights));
    }

    if (variant_.ragged || variant_.clipped || reads_relief) set_edges(surface, scene);
    for (const int kind : {0, 1}) {
        const terrain::DrawnTile* drawn_tile = kind == 0 ? surface.imagery : surface.heights;
        if (drawn_tile && drawn_tile->coverage && ends_with(surface, kind))
            use(filtered_unit_count + kind, *drawn_tile, *drawn_tile->coverage);
    }
    glUniform4fv(maps_, mapped_unit_count, &maps[0].x);

    const double opacity =
        blend_pass.opacity * (surface.blends ? std::lerp(1.0 * colours.old_opacity,
                                                         1.0 * colours.opacity, gpu_scene.fade())
                                             : 1);
    if (opacity == 1) return glDisable(GL_BLEND);
    glEnable(GL_BLEND);
    glBlendColor(0, 0, 0, static_cast<float>(opacity));
    glBlendFunc(GL_CONSTANT_ALPHA, GL_ONE_MINUS_CONSTANT_ALPHA);
}

void GroundProgram::set_edges(const terrain::Surface& surface, const terrain::Scene& scene) const {
    std::array<glm::vec4, 2> valid{glm::vec4(1, 1, -1, -1), glm::vec4(1, 1, -1, -1)};
    std::array<glm::vec4, 2> clips{};
    for (const int kind : {0, 1}) {
        const geo::LatticePoint origin = scene.layers[surface.layers[kind]].origin;
        const auto from_origin = [&](const geo::LatticeRect& rect) {
            return glm::vec4(rect.u0 - origin.u, rect.v0 - origin.v, rect.u1 - origin.u,
                             rect.v1 - origin.v);
        };
        const terrain::DrawnTile* drawn_tile = kind == 0 ? surface.imagery : surface.heights;
        if (drawn_tile) valid[kind] = from_origin(drawn_tile->valid);
        clips[kind] = from_origin(surface.clips[kind]);
    }
    glUniform4fv(valid_, valid.size(), &valid[0].x);
    glUniform4fv(clips_, clips.size(), &clips[0].x);
    glUniform2i(edges_, surface.edges != terrain::Edges::heights,
                surface.edges != terrain::Edges::imagery);
}

bool GroundPrograms::prepare(const GroundVariant& variant, gl::BackgroundContext& background) {
    auto& program = programs_[variant];
    if (!program.valid()) program = background.make<GroundProgram>(variant);
    return program.wait_for(std::chrono::seconds(0)) == std::future_status::ready;
}

const GroundProgram& GroundPrograms::use(const GroundVariant& variant) {
    auto& program = programs_[variant];
    if (!program.valid()) {
        program = std::async(std::launch::deferred,
                             [variant] { return std::make_unique<GroundProgram>(variant); });
    }
    if (program.wait_for(std::chrono::seconds(0)) != std::future_status::ready) ++wait_count_;
    const GroundProgram& ground = *program.get();
    glUseProgram(ground.program().id());
    return ground;
}

void draw_triangles(const terrain::Batch& batch) {
    glDrawElements(GL_TRIANGLES, static_cast<GLsizei>(batch.index_count), GL_UNSIGNED_INT,
                   reinterpret_cast<const void*>(batch.first_index * sizeof(GLuint)));
}

}  // namespace overfly::render
