#pragma once

#include <array>
#include <map>
#include <optional>
#include <vector>

#include "client/codebook_gpu/stack_binding.hpp"
#include "client/gl/background_context.hpp"
#include "client/gl/program.hpp"
#include "client/render/gpu_scene.hpp"
#include "client/render/look.hpp"
#include "client/render/relief_textures.hpp"

namespace overfly::render {

/// One drawing of a batch. Decoded tiles fade within one pass. Codebooks leave no texture units for
/// that, so a fade to or from them blends a second pass over the first.
struct BlendPass {
    const terrain::DrawnTile* imagery = nullptr;
    const terrain::DrawnTile* old_imagery = nullptr;
    double opacity = 1;

    static std::vector<BlendPass> of(const terrain::Surface& surface, double fade);
};

/// What the ground's shaders are compiled for. A software renderer runs both sides of every branch,
/// so each case has a program of its own.
struct GroundVariant {
    bool imagery = false;
    bool imagery_fades = false;
    std::optional<codebook_gpu::StackShape> codebooks;
    bool block_sources = false;
    bool normals = false;
    bool normals_fade = false;
    bool ragged = false;
    /// The imagery and the heights are those of different layers.
    bool two_lattices = false;
    bool clipped = false;
    bool lit = false;
    /// The sun stands alike over all the ground.
    bool sun_by_hand = false;
    /// The heights are fine enough to hold walls.
    bool walls = false;
    bool wireframe = false;
    bool depth_only = false;
    int shadow_taps = 0;
    bool contours = false;
    bool slopes = false;
    /// Above 1, the shader filters decoded tiles anisotropically by itself.
    int taps = 1;

    /// This one, with all that depends on the surface filled in.
    GroundVariant on(const terrain::Surface& surface, const BlendPass& blend_pass,
                     const terrain::Scene& scene, double fade, const Look& look) const;

    auto operator<=>(const GroundVariant&) const = default;
};

class GroundProgram {
public:
    /// The first texture units hold imagery and its old tile, and normals and theirs.
    static constexpr int filtered_unit_count = 4;
    static constexpr int first_normals_unit = 2;
    /// After the two coverage masks, and the relief and its old tile.
    static constexpr int shadow_unit = 8;

    explicit GroundProgram(const GroundVariant& variant);

    const gl::Program& program() const { return program_; }
    /// Binds the surface's textures, says where they lie, and sets the blending that the pass
    /// needs. The last pass may leave blending on. Contours and slopes need `relief`.
    void bind(const terrain::Surface& surface, const BlendPass& blend_pass,
              const GpuScene& gpu_scene, const Look& look,
              const ReliefTextures* relief = nullptr) const;

private:
    void set_edges(const terrain::Surface& surface, const terrain::Scene& scene) const;

    GroundVariant variant_;
    gl::Program program_;
    GLint maps_;
    GLint valid_;
    GLint edges_;
    GLint clips_;
    std::optional<codebook_gpu::StackBinding> codebooks_;
};

/// Holds each variant that has been needed.
class GroundPrograms {
public:
    /// Has it compiled in the background, and returns whether that is done.
    bool prepare(const GroundVariant& variant, gl::BackgroundContext& background);
    /// Puts it in use, and so waits for it unless it has been prepared.
    const GroundProgram& use(const GroundVariant& variant);
    /// How often use() has had to wait.
    int wait_count() const { return wait_count_; }

private:
    std::map<GroundVariant, std::shared_future<std::unique_ptr<GroundProgram>>> programs_;
    int wait_count_ = 0;
};

/// With the program in use, from the GPU scene's vertex array.
void draw_triangles(const terrain::Batch& batch);

}  // namespace overfly::render
