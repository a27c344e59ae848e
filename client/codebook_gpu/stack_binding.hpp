#pragma once

#include "client/codebook_gpu/level_store.hpp"

namespace overfly::codebook_gpu {

/// What a stack holds. A software renderer runs every branch of a shader, so each shape gets a
/// program with only the code that it needs. There must be few shapes, though: Mesa keeps the code
/// of about a dozen such programs, and with more in a frame it compiles them again for every frame.
struct StackShape {
    int level_count = 1;
    /// Only this many of the finest levels may have transform maps. It goes in twos.
    int mapped_count = 0;
    bool error_maps = false;
    bool public_pages = false;
    bool paper_masks = false;
    /// Whether any level but the last takes several taps along a pixel's footprint.
    bool anisotropic = false;

    /// Anisotropic pictures are slow in software anyway, so they share the most general programs,
    /// which spares compiling.
    static StackShape of(const terrain::CodebookStack& stack, bool anisotropic);
    /// shaders/codebook.glsl and codebook_stack.glsl, for this shape.
    std::string shader_source() const;

    auto operator<=>(const StackShape&) const = default;
};

/// Sets the uniforms of shaders/codebook_stack.glsl in one program.
class StackBinding {
public:
    /// It takes nine texture units from this one on.
    static constexpr int first_unit = 16;

    explicit StackBinding(const gl::Program& program);

    /// The program must be in use. `origin` is where its lattice coordinates count from, and `taps`
    /// the most samples to take along a pixel's footprint.
    void bind(const terrain::CodebookStack& stack, const LevelStore& store,
              const GpuPages& public_pages, geo::LatticePoint origin, int taps) const;

private:
    const gl::Program& program_;
    std::vector<LevelSlot> slots_;
    GLint places_;
    GLint masks_;
    GLint mask_sizes_;
    GLint counts_;
};

}  // namespace overfly::codebook_gpu
