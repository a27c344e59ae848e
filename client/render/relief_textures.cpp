#include "client/render/relief_textures.hpp"

#include <algorithm>

#include <glm/geometric.hpp>
#include <glm/trigonometric.hpp>

#include "client/terrain/slopes.hpp"

namespace overfly::render {
namespace {

using terrain::apron;

constexpr float absent_deg = -1000;

bool has_ground(const terrain::DrawnTile& drawn_tile, int x, int y) {
    if (!drawn_tile.coverage) return true;
    const auto cell = [&](int sample) {
        return std::clamp((sample - apron) * (1 << drawn_tile.reduce), 0, dataset::tile_size - 1);
    };
    const int bit = cell(y) * dataset::tile_size + cell(x);
    return (drawn_tile.coverage->levels[0][bit / 8] >> bit % 8 & 1) != 0;
}

/// The site is not exaggerated.
Raster<glm::vec2> relief_of(const terrain::DrawnTile& drawn_tile, const terrain::Site& site) {
    const Plane& heights = drawn_tile.surface();
    Raster<glm::vec2> relief =
        terrain::slopes_of(heights, slope_frames(site, drawn_tile.area, drawn_tile.reduce));
    for (int y = 0; y < relief.height(); ++y) {
        for (int x = 0; x < relief.width(); ++x) {
            const glm::vec2 slope = relief.at(x, y);
            relief.at(x, y) = {site.height_m(heights.at(x, y)),
                               has_ground(drawn_tile, x, y)
                                   ? glm::degrees(std::atan(glm::length(slope)))
                                   : absent_deg};
        }
    }
    return relief;
}

gl::Texture uploaded(const Raster<glm::vec2>& relief) {
    gl::Texture texture;
    glBindTexture(GL_TEXTURE_2D, texture.id());
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RG32F, relief.width(), relief.height(), 0, GL_RG, GL_FLOAT,
                 relief.row(0));
    for (const auto& [name, value] : {std::pair{GL_TEXTURE_MIN_FILTER, GL_LINEAR_MIPMAP_LINEAR},
                                      {GL_TEXTURE_WRAP_S, GL_CLAMP_TO_EDGE},
                                      {GL_TEXTURE_WRAP_T, GL_CLAMP_TO_EDGE},
                                      {GL_TEXTURE_MAX_LEVEL, 3}}) {
        glTexParameteri(GL_TEXTURE_2D, name, value);
    }
    glGenerateMipmap(GL_TEXTURE_2D);
    return texture;
}

}  // namespace

void ReliefTextures::update(const GpuScene& gpu_scene, const DrawPlan& plan) {
    std::erase_if(textures_, [](const auto& entry) { return entry.first.use_count() == 1; });
    for (const Slab& slab : plan.slabs) {
        for (const terrain::Batch* batch : slab.batches) {
            const terrain::Surface& surface = batch->surface;
            for (const terrain::DrawnTile* drawn_tile :
                 {surface.heights, gpu_scene.fade() < 1 ? surface.old_heights : nullptr}) {
                if (!drawn_tile) continue;
                const terrain::SharedManifest& manifest =
                    gpu_scene.scene()->layers[surface.layers[1]].now->manifest;
                Entry& entry = textures_[drawn_tile->texture];
                if (std::exchange(entry.manifest, manifest) != manifest)
                    entry.texture = uploaded(relief_of(*drawn_tile, terrain::Site(manifest)));
            }
        }
    }
}

}  // namespace overfly::render
