#include "client/codebook_gpu/page_binding.hpp"

#include <glm/vec2.hpp>
#include <glm/vec4.hpp>

namespace overfly::codebook_gpu {
namespace {

using terrain::Mask;
constexpr int max_layers = terrain::CodebookPage::max_layers;

/// As the shader takes it: a bit for each neighbour to fade toward, then the form and the shape.
int packed(const Mask& mask) {
    int gaps = 0;
    for (int i = 0; mask.form == Mask::Form::ramps && i < 9; ++i)
        gaps |= mask.border_weights[i] < 1 ? 1 << i : 0;
    return gaps | static_cast<int>(mask.form) << 9 | static_cast<int>(mask.shape) << 12;
}

}  // namespace

PageBinding::PageBinding(const gl::Program& program)
    : program_(program),
      maps_(program.uniform("u_layer_maps")),
      masks_(program.uniform("u_layer_masks")),
      mask_sizes_(program.uniform("u_layer_mask_sizes")),
      counts_(program.uniform("u_layer_counts")) {
    for (int i = 0; i < max_layers; ++i)
        slots_.emplace_back(program, "u_layer" + std::to_string(i),
                            first_unit + 1 + i * LevelSlot::unit_count);
}

void PageBinding::bind(const terrain::CodebookPage& page, const Shelf& shelf,
                       const PublicPages& public_pages, geo::LatticePoint origin, int taps) const {
    std::array<glm::vec4, max_layers> maps{};
    std::array<glm::ivec2, max_layers> masks{};
    std::array<glm::vec2, max_layers> mask_sizes{};
    const auto count = static_cast<int>(page.layers.size());
    for (int i = 0; i < max_layers; ++i) {
        // Slots to spare repeat the last layer, so that every sampler has a complete texture.
        const terrain::CodebookLayer& layer = page.layers[std::min(i, count - 1)];
        shelf.level(layer).bind(slots_[i], layer.data.errors != nullptr);
        const double scale = layer.samples() / layer.area.longest_side();
        maps[i] = {(origin.u - layer.area.u0) * scale, (origin.v - layer.area.v0) * scale, scale,
                   layer.samples()};
        masks[i] = {packed(layer.mask), packed(layer.correction_mask)};
        mask_sizes[i] = {layer.mask.size, layer.correction_mask.size};
    }
    public_pages.bind(program_, first_unit);
    glUniform4fv(maps_, max_layers, &maps[0].x);
    glUniform2iv(masks_, max_layers, &masks[0].x);
    glUniform2fv(mask_sizes_, max_layers, &mask_sizes[0].x);
    const terrain::CodebookLayer& finest = page.layers.front();
    glUniform3i(counts_, count, taps, finest.rim ? shelf.level(finest).further_word() : -1);
}

}  // namespace overfly::codebook_gpu
