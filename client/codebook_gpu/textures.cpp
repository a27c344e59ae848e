#include "client/codebook_gpu/textures.hpp"

#include <algorithm>

#include "common/base/error.hpp"

namespace overfly::codebook_gpu {
namespace {

using codebook::page_bytes;
using codebook::page_side;

constexpr GLenum dxt1 = GL_COMPRESSED_RGB_S3TC_DXT1_EXT;

void bind_filtered(GLenum target, const gl::Texture& texture) {
    glBindTexture(target, texture.id());
    glTexParameteri(target, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
    glTexParameteri(target, GL_TEXTURE_MAX_LEVEL, 0);
    glTexParameteri(target, GL_TEXTURE_WRAP_S, GL_CLAMP_TO_EDGE);
    glTexParameteri(target, GL_TEXTURE_WRAP_T, GL_CLAMP_TO_EDGE);
}

}  // namespace

GpuPages::GpuPages(const stream::PublicPages& pages)
    : count_(pages.empty() ? 0 : pages.rbegin()->first + 1) {
    bind_filtered(GL_TEXTURE_2D_ARRAY, texture_);
    if (pages.empty()) return;
    Bytes all(gpu_bytes());
    for (const auto& [number, texels] : pages) {
        if (texels->size() != page_bytes)
            throw Error("public page {} has {} bytes", number, texels->size());
        std::ranges::copy(*texels, &all[number * page_bytes]);
    }
    glCompressedTexImage3D(GL_TEXTURE_2D_ARRAY, 0, dxt1, page_side, page_side, count_, 0,
                           static_cast<GLsizei>(all.size()), all.data());
}

void GpuPages::bind(const gl::Program& program, int unit) const {
    glActiveTexture(GL_TEXTURE0 + unit);
    glBindTexture(GL_TEXTURE_2D_ARRAY, texture_.id());
    glUniform1i(program.uniform("codebook_pages"), unit);
}

LevelSlot::LevelSlot(const gl::Program& program, const std::string& uniform, int first_unit)
    : first_unit_(first_unit),
      area_(program.uniform((uniform + ".area").c_str())),
      contents_(program.uniform((uniform + ".contents").c_str())),
      scales_(program.uniform((uniform + ".scales").c_str())) {
    glUseProgram(program.id());
    glUniform1i(program.uniform((uniform + ".atlas").c_str()), first_unit);
    glUniform1i(program.uniform((uniform + ".maps").c_str()), first_unit + 1);
}

GpuLevel::GpuLevel(const codebook::Level& level)
    : area_(level.area),
      base_(level.base),
      atlas_size_(level.atlas_size),
      transform_map_(level.transform_map),
      atlas_bytes_(level.atlas.size()) {
    bind_filtered(GL_TEXTURE_2D, atlas_);
    glCompressedTexImage2D(GL_TEXTURE_2D, 0, dxt1, level.atlas_size.width, level.atlas_size.height,
                           0, static_cast<GLsizei>(level.atlas.size()), level.atlas.data());
    set_maps({});
}

// The maps share one buffer, so that four levels at once leave texture units to spare.
void GpuLevel::set_maps(const codebook::ErrorMap& errors, const codebook::Words& further) {
    codebook::Words words = transform_map_;
    words.insert(words.end(), errors.words.begin(), errors.words.end());
    further_word_ = static_cast<int>(words.size());
    words.insert(words.end(), further.begin(), further.end());
    glBindBuffer(GL_TEXTURE_BUFFER, words_.id());
    glBufferData(GL_TEXTURE_BUFFER, std::ssize(words) * 4, words.data(), GL_STATIC_DRAW);
    glBindTexture(GL_TEXTURE_BUFFER, maps_.id());
    glTexBuffer(GL_TEXTURE_BUFFER, GL_R32UI, words_.id());
    word_count_ = words.size();
}

void GpuLevel::bind(const LevelSlot& slot, bool corrected) const {
    glActiveTexture(GL_TEXTURE0 + slot.first_unit_);
    glBindTexture(GL_TEXTURE_2D, atlas_.id());
    glActiveTexture(GL_TEXTURE0 + slot.first_unit_ + 1);
    glBindTexture(GL_TEXTURE_BUFFER, maps_.id());
    glUniform4i(slot.area_, area_.x0, area_.y0, area_.width(), area_.height());
    const auto per = [](int part, int whole) {
        return static_cast<float>(part) / static_cast<float>(std::max(whole, 1));
    };
    glUniform4f(slot.scales_, per(base_.width - 1, (area_.width() - 1) * atlas_size_.width),
                per(base_.height - 1, (area_.height() - 1) * atlas_size_.height),
                per(1, atlas_size_.width), per(1, atlas_size_.height));
    glUniform4i(slot.contents_, base_.width, base_.height, transform_map_.empty() ? 0 : 1,
                corrected && further_word_ > std::ssize(transform_map_)
                    ? static_cast<int>(transform_map_.size())
                    : -1);
}

}  // namespace overfly::codebook_gpu
