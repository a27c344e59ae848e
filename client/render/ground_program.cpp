#include "client/render/ground_program.hpp"

#include <algorithm>

#include <fmt/core.h>
#include <glm/vec4.hpp>

namespace overfly::render {
namespace {

/// Each tap is a whole decode, so codebooks stop short of what hardware does for plain textures.
constexpr int max_codebook_taps = 8;

std::string preamble_of(const GroundVariant& variant) {
    return fmt::format(
               "#define IMAGERY {:d}\n#define IMAGERY_FADES {:d}\n#define CODEBOOKS {:d}\n"
               "#define BLOCK_SOURCES {:d}\n#define NORMALS {:d}\n"
               "#define NORMALS_FADE {:d}\n#define RAGGED {:d}\n#define LIT {:d}\n"
               "#define WIREFRAME {:d}\n#define TAPS {}\n",
               variant.imagery, variant.imagery_fades, variant.codebooks, variant.block_sources,
               variant.normals, variant.normals_fade, variant.ragged, variant.lit,
               variant.wireframe, variant.taps) +
           gl::shader_source("atmosphere.glsl");
}

std::string fragment_source_of(const GroundVariant& variant) {
    std::string source = preamble_of(variant);
    if (variant.codebooks)
        source += gl::shader_source("codebook.glsl") + gl::shader_source("codebook_page.glsl");
    return source + gl::shader_source("imagery.glsl") + gl::shader_source("ground.frag");
}

/// From the scene's lattice coordinates to a texture's: the offsets, the scale, and its side.
glm::vec4 map_onto(const terrain::Texture& texture, const terrain::Page& page,
                   geo::LatticePoint origin) {
    const int margin = texture.format == terrain::Texture::Format::coverage ? 0 : terrain::apron;
    const double texel = page.area.longest_side() / (texture.side - 2 * margin);
    const auto offset = [&](double from_first) {
        return (from_first / texel + margin + 0.5) / texture.side;
    };
    return {offset(origin.u - page.area.u0), offset(origin.v - page.area.v0),
            1 / (texel * texture.side), texture.side};
}

}  // namespace

std::vector<Coat> Coat::of(const terrain::Surface& surface, const Stage& stage) {
    const terrain::Page* now = surface.imagery;
    const terrain::Page* old = stage.fade() < 1 ? surface.old_imagery : now;
    if (old == now || !(now->codebook || old->codebook)) return {{now, old}};
    return {{old, old}, {now, now, stage.fade()}};
}

GroundVariant GroundVariant::of(const terrain::Surface& surface, const Coat& coat,
                                const Stage& stage, const Look& look, int taps) {
    if (look.wireframe) return {.wireframe = true};
    const bool fading = stage.fade() < 1;
    const bool normals = surface.heights && !look.plain && stage.scene()->lit;
    const bool codebooks = coat.imagery && coat.imagery->codebook;
    return {.imagery = coat.imagery != nullptr,
            .imagery_fades = coat.imagery != coat.old_imagery,
            .codebooks = codebooks,
            .block_sources = codebooks && look.shows_block_sources,
            .normals = normals,
            .normals_fade = fading && normals && surface.heights != surface.old_heights,
            .ragged = surface.ragged,
            .lit = !look.plain,
            .taps = codebooks ? 1 : taps};
}

GroundProgram::GroundProgram(const GroundVariant& variant)
    : variant_(variant),
      program_(preamble_of(variant) + gl::shader_source("ground.vert"),
               fragment_source_of(variant)),
      maps_(program_.uniform("u_maps")),
      valid_(program_.uniform("u_valid")) {
    int unit = 0;
    for (const char* name : {"u_imagery", "u_old_imagery", "u_normals", "u_old_normals",
                             "u_imagery_coverage", "u_heights_coverage"}) {
        glProgramUniform1i(program_.id(), program_.uniform(name), unit++);
    }
    if (variant.codebooks) codebooks_.emplace(program_);
}

void GroundProgram::bind(const terrain::Surface& surface, const Coat& coat, const Stage& stage,
                         const Look& look) const {
    const geo::LatticePoint origin = stage.scene()->lattice_origin;
    std::array<glm::vec4, unit_count> maps{};
    const auto use = [&](int unit, const terrain::Page& page, const terrain::Texture& texture) {
        glActiveTexture(GL_TEXTURE0 + unit);
        glBindTexture(GL_TEXTURE_2D, stage.texture(texture));
        maps[unit] = map_onto(texture, page, origin);
    };
    if (codebooks_) {
        codebooks_->bind(*coat.imagery->codebook, stage.codebooks(), stage.public_pages(), origin,
                         std::clamp(look.anisotropy, 1, max_codebook_taps));
    } else if (variant_.imagery) {
        use(0, *coat.imagery, *coat.imagery->texture);
    }
    if (variant_.imagery_fades) use(1, *coat.old_imagery, *coat.old_imagery->texture);
    if (variant_.normals) use(2, *surface.heights, *surface.heights->texture);
    if (variant_.normals_fade) use(3, *surface.old_heights, *surface.old_heights->texture);

    if (variant_.ragged) {
        std::array<glm::vec4, 2> valid{glm::vec4(1, 1, -1, -1), glm::vec4(1, 1, -1, -1)};
        for (const int kind : {0, 1}) {
            const terrain::Page* page = kind == 0 ? surface.imagery : surface.heights;
            if (!page) continue;
            valid[kind] = {page->valid.u0 - origin.u, page->valid.v0 - origin.v,
                           page->valid.u1 - origin.u, page->valid.v1 - origin.v};
            if (page->coverage) use(filtered_unit_count + kind, *page, *page->coverage);
        }
        glUniform4fv(valid_, valid.size(), &valid[0].x);
    }
    glUniform4fv(maps_, unit_count, &maps[0].x);

    if (coat.opacity == 1) return glDisable(GL_BLEND);
    glEnable(GL_BLEND);
    glBlendColor(0, 0, 0, static_cast<float>(coat.opacity));
    glBlendFunc(GL_CONSTANT_ALPHA, GL_ONE_MINUS_CONSTANT_ALPHA);
}

}  // namespace overfly::render
