#pragma once

#include <map>

#include "client/gl/handles.hpp"
#include "client/render/draw_plan.hpp"
#include "client/render/gpu_scene.hpp"

namespace overfly::render {

/// True heights and slopes on the GPU, for contours and slope shading. The mesh and its normals
/// would not do: both are only as good as the eye needs, and both are exaggerated.
class ReliefTextures {
public:
    /// Uploads what the plan needs, and frees what belongs to drawn tiles that are gone.
    void update(const GpuScene& gpu_scene, const DrawPlan& plan);
    void clear() { textures_.clear(); }

    /// Metres and degrees at each sample of a drawn tile, with its apron. Absent ground has a slope
    /// far below zero.
    GLuint texture(const terrain::DrawnTile& drawn_tile) const {
        return textures_.at(drawn_tile.texture).texture.id();
    }

private:
    struct Entry {
        terrain::SharedManifest manifest;  ///< It holds the layer's offset.
        gl::Texture texture;
    };

    /// A drawn tile is known by its normals, which it shares with no other.
    std::map<std::shared_ptr<const terrain::Texture>, Entry> textures_;
};

}  // namespace overfly::render
