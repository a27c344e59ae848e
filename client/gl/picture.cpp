#include "client/gl/picture.hpp"

#include "client/gl/handles.hpp"

namespace overfly::gl {

struct Picture::Texels {
    Texture texture;
};

Picture::Picture(const Image& image, Filter filter)
    : texels_(std::make_unique<Texels>()), width_(image.width()), height_(image.height()) {
    glBindTexture(GL_TEXTURE_2D, texels_->texture.id());
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER,
                    filter == Filter::smooth ? GL_LINEAR : GL_NEAREST);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, GL_CLAMP_TO_EDGE);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_T, GL_CLAMP_TO_EDGE);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, width_, height_, 0, GL_RGBA, GL_UNSIGNED_BYTE,
                 image.values().data());
}

Picture::Picture(Picture&&) noexcept = default;
Picture& Picture::operator=(Picture&&) noexcept = default;
Picture::~Picture() = default;

void* Picture::handle() const {
    return reinterpret_cast<void*>(static_cast<std::uintptr_t>(texels_->texture.id()));
}

}  // namespace overfly::gl
