#include "client/render/gpu_scene.hpp"

#include <algorithm>
#include <cstddef>
#include <set>

namespace overfly::render {
namespace {

using terrain::SceneVertex;
using terrain::Texture;

gl::Texture upload_texture(const Texture& source) {
    gl::Texture texture;
    glBindTexture(GL_TEXTURE_2D, texture.id());
    glPixelStorei(GL_UNPACK_ALIGNMENT, 1);
    const auto level_count = static_cast<GLint>(source.levels.size());
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAX_LEVEL, level_count - 1);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER,
                    level_count > 1 ? GL_LINEAR_MIPMAP_LINEAR : GL_LINEAR);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, GL_CLAMP_TO_EDGE);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_T, GL_CLAMP_TO_EDGE);
    for (GLint level = 0; level < level_count; ++level) {
        const Bytes& texels = source.levels[level];
        const GLsizei side = source.side >> level;
        const auto plain = [&](GLint stored, GLenum given, int texels_per_byte = 1) {
            glTexImage2D(GL_TEXTURE_2D, level, stored, side / texels_per_byte, side, 0, given,
                         GL_UNSIGNED_BYTE, texels.data());
        };
        const auto compressed = [&](GLenum stored) {
            glCompressedTexImage2D(GL_TEXTURE_2D, level, stored, side, side, 0,
                                   static_cast<GLsizei>(texels.size()), texels.data());
        };
        switch (source.format) {
            case Texture::Format::rgba:
                plain(GL_RGBA8, GL_RGBA);
                break;
            case Texture::Format::normals:
                plain(GL_RG8, GL_RG);
                break;
            case Texture::Format::coverage:
                plain(GL_R8, GL_RED, 8);
                break;
            case Texture::Format::dxt1:
                compressed(GL_COMPRESSED_RGB_S3TC_DXT1_EXT);
                break;
            case Texture::Format::packed_normals:
                compressed(GL_COMPRESSED_RG_RGTC2);
                break;
        }
    }
    return texture;
}

bool is_imagery(const Texture& texture) {
    return texture.format == Texture::Format::rgba || texture.format == Texture::Format::dxt1;
}

/// Sends the next part of a buffer. True once all of it is there.
template <typename T>
bool send_part(const gl::Buffer& buffer, const std::vector<T>& values, std::size_t& sent,
               std::size_t& budget_bytes) {
    const std::span<const std::byte> rest = std::as_bytes(std::span(values)).subspan(sent);
    const std::size_t size = std::min(rest.size(), budget_bytes);
    if (size > 0) {
        glBindBuffer(GL_COPY_WRITE_BUFFER, buffer.id());
        glBufferSubData(GL_COPY_WRITE_BUFFER, static_cast<GLintptr>(sent),
                        static_cast<GLsizeiptr>(size), rest.data());
    }
    sent += size;
    budget_bytes -= size;
    return size == rest.size();
}

template <typename T>
void sort_unique(std::vector<const T*>& pointers) {
    std::erase(pointers, nullptr);
    std::ranges::sort(pointers);
    pointers.erase(std::unique(pointers.begin(), pointers.end()), pointers.end());
}

void add_levels(const terrain::DrawnTile& drawn_tile, codebook_gpu::DrawnLevels& levels) {
    if (!drawn_tile.codebook) return;
    for (const terrain::DrawnLevel& drawn : drawn_tile.codebook->levels) levels.push_back(&drawn);
}

}  // namespace

GpuScene::Resident::Resident(std::shared_ptr<const terrain::Scene> source, const Resident* before)
    : scene(std::move(source)) {
    glBindVertexArray(vertex_array.id());
    glBindBuffer(GL_ARRAY_BUFFER, vertices.id());
    glBufferData(GL_ARRAY_BUFFER,
                 static_cast<GLsizeiptr>(scene->vertices.size() * sizeof(SceneVertex)), nullptr,
                 GL_STATIC_DRAW);
    glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, indices.id());
    glBufferData(GL_ELEMENT_ARRAY_BUFFER,
                 static_cast<GLsizeiptr>(scene->indices.size() * sizeof(GLuint)), nullptr,
                 GL_STATIC_DRAW);
    GLuint location = 0;
    for (const auto& [size, offset] : {std::pair{3, offsetof(SceneVertex, old_position)},
                                       {3, offsetof(SceneVertex, position)},
                                       {4, offsetof(SceneVertex, lattices)},
                                       {2, offsetof(SceneVertex, old_height_m)}}) {
        glEnableVertexAttribArray(location);
        glVertexAttribPointer(location++, size, GL_FLOAT, GL_FALSE, sizeof(SceneVertex),
                              reinterpret_cast<const void*>(offset));
    }
    glBindVertexArray(0);

    const auto id_of = [&](int layer) { return scene->layers[layer].now->id; };
    std::map<int, codebook_gpu::DrawnLevels> levels_of_layer;
    for (const terrain::Batch& batch : scene->batches) {
        const terrain::Surface& surface = batch.surface;
        for (const auto& [drawn_tile, old] : {std::pair{surface.imagery, surface.old_imagery},
                                              {surface.heights, surface.old_heights}}) {
            if (!drawn_tile) continue;
            if (drawn_tile == surface.imagery || scene->lit) {
                textures.push_back(drawn_tile->texture.get());
                old_textures.push_back(old->texture.get());
            }
            add_levels(*drawn_tile, levels);
            add_levels(*old, old_levels);
            for (const terrain::DrawnTile* each : {drawn_tile, old}) {
                if (each->codebook) add_levels(*each, levels_of_layer[id_of(surface.layers[0])]);
            }
            if (surface.edges != terrain::Edges::none)
                textures.push_back(drawn_tile->coverage.get());
        }
    }
    sort_unique(textures);
    sort_unique(old_textures);
    sort_unique(levels);
    sort_unique(old_levels);
    for (auto& [id, own] : levels_of_layer) {
        sort_unique(own);
        const bool was_there = before && before->public_pages.contains(id);
        public_pages[id] =
            codebook_gpu::pages_for(own, was_there ? before->public_pages.at(id) : nullptr);
    }
}

void GpuScene::offer(std::shared_ptr<const terrain::Scene> scene) {
    next_.emplace(std::move(scene), shown_ ? &*shown_ : nullptr);
}

void GpuScene::advance(double seconds, std::size_t upload_bytes, double fade_s) {
    const bool was_fading = fade_ < 1;
    fade_ = fade_s > 0 ? std::min(fade_ + seconds / fade_s, 1.0) : 1;
    const bool switches = next_ && upload(upload_bytes) && fade_ == 1;
    // The scene that leaves must outlive the entries that are keyed by its textures.
    std::optional<Resident> leaving;
    if (switches) {
        leaving = std::exchange(shown_, std::exchange(next_, std::nullopt));
        fade_ = shown_->scene->fades && fade_s > 0 ? 0 : 1;
    }
    if (switches || (was_fading && fade_ == 1)) drop_unused_textures();
}

void GpuScene::show(std::shared_ptr<const terrain::Scene> scene) {
    offer(std::move(scene));
    advance(0, SIZE_MAX, 0);
}

std::size_t GpuScene::texture_bytes() const {
    std::size_t total = imagery_bytes();
    for (const auto& [source, texture] : textures_)
        total += is_imagery(*source) ? 0 : source->size_bytes();
    return total;
}

std::size_t GpuScene::imagery_bytes() const {
    std::size_t total = codebooks_.gpu_bytes();
    std::set<const codebook_gpu::PageSet*> counted;
    for (const std::optional<Resident>* resident : {&shown_, &next_}) {
        if (!*resident) continue;
        for (const auto& [id, pages] : (*resident)->public_pages)
            total += counted.insert(pages.get()).second ? pages->gpu.gpu_bytes() : 0;
    }
    for (const auto& [source, texture] : textures_)
        total += is_imagery(*source) ? source->size_bytes() : 0;
    return total;
}

std::size_t GpuScene::mesh_bytes() const {
    const auto bytes = [](const std::optional<Resident>& resident) {
        return resident ? resident->vertex_bytes_sent + resident->index_bytes_sent : 0;
    };
    return bytes(shown_) + bytes(next_);
}

bool GpuScene::upload(std::size_t budget_bytes) {
    for (const auto* list : {&next_->textures, &next_->old_textures}) {
        for (const Texture* source : *list) {
            if (textures_.contains(source)) continue;
            if (budget_bytes == 0) return false;
            textures_.emplace(source, upload_texture(*source));

            budget_bytes -= std::min(budget_bytes, source->size_bytes());
        }
    }
    return codebooks_.upload(next_->levels, budget_bytes) &&
           codebooks_.upload(next_->old_levels, budget_bytes) &&
           send_part(next_->vertices, next_->scene->vertices, next_->vertex_bytes_sent,
                     budget_bytes) &&
           send_part(next_->indices, next_->scene->indices, next_->index_bytes_sent, budget_bytes);
}

void GpuScene::drop_unused_textures() {
    std::erase_if(textures_, [&](const auto& entry) {
        const auto among = [&](const std::vector<const Texture*>& list) {
            return std::ranges::binary_search(list, entry.first);
        };
        const bool used = among(shown_->textures) || (fade_ < 1 && among(shown_->old_textures)) ||
                          (next_ && (among(next_->textures) || among(next_->old_textures)));
        return !used;
    });
    codebooks_.keep_only({&shown_->levels, fade_ < 1 ? &shown_->old_levels : nullptr,
                          next_ ? &next_->levels : nullptr, next_ ? &next_->old_levels : nullptr});
}

}  // namespace overfly::render
