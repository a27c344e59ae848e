#pragma once

#include <string>

#include "client/gl/handles.hpp"
#include "client/gl/program.hpp"
#include "client/stream/codebook_tile.hpp"

/// Feeds shaders/codebook.glsl. The driver must have S3TC. Uploads change the active unit's
/// textures, so bind after them.
namespace overfly::codebook_gpu {

/// Public pages, as the layers of an array that reaches to the highest of their numbers.
class GpuPages {
public:
    /// Takes what codebook::read_page gave. Throws Error for a page of another size.
    explicit GpuPages(const stream::PublicPages& pages);

    std::size_t gpu_bytes() const { return count_ * codebook::page_bytes; }

    /// `program` must be in use. Call it even with no pages: the sampler needs a unit of its own.
    void bind(const gl::Program& program, int unit) const;

private:
    gl::Texture texture_;
    int count_;
};

/// One `uniform CodebookLevel` of a program, and the two texture units that it keeps for itself.
class LevelSlot {
public:
    static constexpr int unit_count = 2;

    /// Leaves `program` in use. Make one for every such uniform, also if nothing is bound to it.
    LevelSlot(const gl::Program& program, const std::string& uniform, int first_unit);

private:
    friend class GpuLevel;

    int first_unit_;
    GLint area_;
    GLint contents_;
    GLint scales_;
};

/// One level of one tile, uploaded as it is.
class GpuLevel {
public:
    /// Takes what codebook::read_level gave. Draw it once the pages in its table are uploaded.
    explicit GpuLevel(const codebook::Level& level);

    /// Takes what codebook::read_error_map gave for the level's area, and any further words that
    /// the shader should find after it. It frees those given before.
    void set_maps(const codebook::ErrorMap& errors, const codebook::Words& further = {});
    /// Where those further words start in the shader's `maps`.
    int further_word() const { return further_word_; }

    std::size_t gpu_bytes() const { return atlas_bytes_ + word_count_ * 4; }

    /// The slot's program must be in use. `corrected` adds the error map, if there is one.
    void bind(const LevelSlot& slot, bool corrected) const;

private:
    Rect area_;
    codebook::Size base_;
    codebook::Size atlas_size_;
    codebook::Words transform_map_;
    std::size_t atlas_bytes_;
    std::size_t word_count_ = 0;
    int further_word_ = 0;
    gl::Texture atlas_;
    gl::Buffer words_;
    gl::Texture maps_;
};

}  // namespace overfly::codebook_gpu
