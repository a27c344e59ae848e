#include "client/codebook_gpu/stack_binding.hpp"

#include <fmt/format.h>
#include <glm/vec2.hpp>
#include <glm/vec4.hpp>

namespace overfly::codebook_gpu {
namespace {

using terrain::Mask;
constexpr int max_levels = terrain::CodebookStack::max_levels;

/// As the shader takes it: a bit for each neighbour to fade toward, then the form and the shape.
int packed(const Mask& mask) {
    int gaps = 0;
    for (int i = 0; mask.form == Mask::Form::ramps && i < 9; ++i)
        gaps |= mask.border_weights[i] < 1 ? 1 << i : 0;
    return gaps | static_cast<int>(mask.form) << 9 | static_cast<int>(mask.shape) << 12;
}

}  // namespace

StackShape StackShape::of(const terrain::CodebookStack& stack, bool anisotropic) {
    StackShape shape{.level_count = static_cast<int>(stack.levels.size()),
                     .public_pages = anisotropic,
                     .paper_masks = anisotropic,
                     .anisotropic = anisotropic};
    for (int i = 0; i < shape.level_count; ++i) {
        const stream::CodebookLevel& data = stack.levels[i].data;
        if (anisotropic || !data.picture->transform_map.empty())
            shape.mapped_count = std::min(i / 2 * 2 + 2, shape.level_count);
        shape.error_maps |= data.errors != nullptr;
        shape.public_pages |= !data.pages.empty();
        shape.paper_masks |= stack.levels[i].mask.form > Mask::Form::ramps;
    }
    if (shape.public_pages || (shape.error_maps && shape.mapped_count > 0))
        shape.mapped_count = shape.level_count;
    return shape;
}

std::string StackShape::shader_source() const {
    return fmt::format(
               "#define LEVELS {}\n#define MAPPED_LEVELS {}\n#define ERROR_MAPS {:d}\n"
               "#define PUBLIC_PAGES {:d}\n#define PAPER_MASKS {:d}\n"
               "#define ANISOTROPIC {:d}\n",
               level_count, mapped_count, error_maps, public_pages, paper_masks, anisotropic) +
           gl::shader_source("codebook.glsl") + gl::shader_source("codebook_stack.glsl");
}

StackBinding::StackBinding(const gl::Program& program)
    : program_(program),
      places_(program.uniform("u_level_places")),
      masks_(program.uniform("u_level_masks")),
      mask_sizes_(program.uniform("u_level_mask_sizes")),
      counts_(program.uniform("u_level_counts")) {
    for (int i = 0; i < max_levels; ++i)
        slots_.emplace_back(program, "u_level" + std::to_string(i),
                            first_unit + 1 + i * LevelSlot::unit_count);
}

void StackBinding::bind(const terrain::CodebookStack& stack, const LevelStore& store,
                        const GpuPages& public_pages, geo::LatticePoint origin, int taps) const {
    std::array<glm::vec4, max_levels> places{};
    std::array<glm::ivec2, max_levels> masks{};
    std::array<glm::vec2, max_levels> mask_sizes{};
    const auto count = static_cast<int>(stack.levels.size());
    for (int i = 0; i < max_levels; ++i) {
        // Slots to spare repeat the last level, so that every sampler has a complete texture.
        const terrain::DrawnLevel& drawn = stack.levels[std::min(i, count - 1)];
        store.level(drawn).bind(slots_[i], drawn.data.errors != nullptr);
        const double scale = drawn.samples() / drawn.area.longest_side();
        places[i] = {(origin.u - drawn.area.u0) * scale, (origin.v - drawn.area.v0) * scale, scale,
                     drawn.samples()};
        masks[i] = {packed(drawn.mask), packed(drawn.correction_mask)};
        mask_sizes[i] = {drawn.mask.size, drawn.correction_mask.size};
    }
    public_pages.bind(program_, first_unit);
    glUniform4fv(places_, max_levels, &places[0].x);
    glUniform2iv(masks_, max_levels, &masks[0].x);
    glUniform2fv(mask_sizes_, max_levels, &mask_sizes[0].x);
    const terrain::DrawnLevel& finest = stack.levels.front();
    glUniform2i(counts_, taps, finest.rim ? store.level(finest).further_word() : -1);
}

}  // namespace overfly::codebook_gpu
