#pragma once

#include <array>

#include "client/gl/program.hpp"
#include "client/render/look.hpp"
#include "client/render/stage.hpp"

namespace overfly::render {

/// What the ground's shaders are compiled for. A software renderer runs both sides of every branch,
/// so each case has a program of its own.
struct GroundVariant {
    bool imagery = false;
    bool imagery_fades = false;
    bool normals = false;
    bool normals_fade = false;
    bool ragged = false;
    bool lit = false;
    bool wireframe = false;
    /// Above 1, the shader filters anisotropically by itself.
    int taps = 1;

    static GroundVariant of(const terrain::Surface& surface, const Stage& stage, const Look& look,
                            int taps);

    auto operator<=>(const GroundVariant&) const = default;
};

class GroundProgram {
public:
    /// Imagery and its old page, normals and theirs, and the two coverage masks.
    static constexpr int unit_count = 6;
    static constexpr int filtered_unit_count = 4;

    explicit GroundProgram(const GroundVariant& variant);

    const gl::Program& program() const { return program_; }
    /// Binds the surface's textures, and says where they lie.
    void bind(const terrain::Surface& surface, const Stage& stage) const;

private:
    GroundVariant variant_;
    gl::Program program_;
    GLint maps_;
    GLint valid_;
};

}  // namespace overfly::render
