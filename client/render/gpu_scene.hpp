#pragma once

#include <map>
#include <memory>
#include <optional>
#include <unordered_map>

#include "client/codebook_gpu/level_store.hpp"
#include "client/gl/handles.hpp"
#include "client/terrain/scene.hpp"

namespace overfly::render {

/// Holds a scene on the GPU, uploads the next one a little at a time, and fades to it.
class GpuScene {
public:
    static constexpr double default_fade_s = 0.3;

    /// Tells whether the GPU scene shows what it did before, without keeping that alive.
    struct Mark {
        std::weak_ptr<const terrain::Scene> scene;
        double fade = 1;

        bool same_scene(const Mark& other) const {
            return !scene.owner_before(other.scene) && !other.scene.owner_before(scene);
        }
        bool operator==(const Mark& other) const { return same_scene(other) && fade == other.fade; }
    };

    /// Whether it can take the scene that follows the last one offered.
    bool has_room() const { return !next_; }
    void offer(std::shared_ptr<const terrain::Scene> scene);

    /// Uploads about this much, at most, and lets time pass. With no `fade_s`, scenes cut.
    void advance(double seconds, std::size_t upload_bytes, double fade_s = default_fade_s);
    /// Shows a scene whole, now.
    void show(std::shared_ptr<const terrain::Scene> scene);

    /// Whether the picture will change with no new scene.
    bool busy() const { return next_ || fade_ < 1; }
    /// Null before the first.
    const terrain::Scene* scene() const { return shown_ ? shown_->scene.get() : nullptr; }
    /// The one that has been offered and is not yet shown, or null.
    const terrain::Scene* next_scene() const { return next_ ? next_->scene.get() : nullptr; }
    double fade() const { return fade_; }
    Mark mark() const { return {shown_ ? shown_->scene : nullptr, fade_}; }
    GLuint vertex_array() const { return shown_->vertex_array.id(); }
    GLuint texture(const terrain::Texture& source) const { return textures_.at(&source).id(); }

    const codebook_gpu::LevelStore& codebooks() const { return codebooks_; }
    /// Those that a layer's codebooks draw from.
    const codebook_gpu::GpuPages& public_pages(const terrain::SceneLayer& layer) const {
        return shown_->public_pages.at(layer.now->id)->gpu;
    }

    /// Imagery, normals, and the masks of ragged edges.
    std::size_t texture_bytes() const;
    std::size_t imagery_bytes() const;
    std::size_t mesh_bytes() const;

private:
    struct Resident {
        /// It shares what pages it can with the one `before`, which may be null.
        Resident(std::shared_ptr<const terrain::Scene> source, const Resident* before);

        std::shared_ptr<const terrain::Scene> scene;
        gl::VertexArray vertex_array;
        gl::Buffer vertices;
        gl::Buffer indices;
        std::size_t vertex_bytes_sent = 0;
        std::size_t index_bytes_sent = 0;
        std::vector<const terrain::Texture*> textures;      ///< That it needs to its end.
        std::vector<const terrain::Texture*> old_textures;  ///< That it fades from.
        codebook_gpu::DrawnLevels levels;
        codebook_gpu::DrawnLevels old_levels;
        /// By the id of each layer that has codebooks.
        std::map<int, std::shared_ptr<const codebook_gpu::PageSet>> public_pages;
    };

    /// True once all of the next scene is there.
    bool upload(std::size_t budget_bytes);
    void drop_unused_textures();

    std::optional<Resident> shown_;
    std::optional<Resident> next_;
    double fade_ = 1;
    std::unordered_map<const terrain::Texture*, gl::Texture> textures_;
    codebook_gpu::LevelStore codebooks_;
};

}  // namespace overfly::render
