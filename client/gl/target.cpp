#include "client/gl/target.hpp"

#include <algorithm>

#include "common/base/error.hpp"

namespace overfly::gl {

Target::Target(int width_px, int height_px) : width_px_(width_px), height_px_(height_px) {
    bind();
    const auto attach = [&](const Renderbuffer& buffer, GLenum format, GLenum attachment) {
        glBindRenderbuffer(GL_RENDERBUFFER, buffer.id());
        glRenderbufferStorage(GL_RENDERBUFFER, format, width_px, height_px);
        glFramebufferRenderbuffer(GL_FRAMEBUFFER, attachment, GL_RENDERBUFFER, buffer.id());
    };
    attach(colour_, GL_RGBA8, GL_COLOR_ATTACHMENT0);
    attach(depth_, GL_DEPTH_COMPONENT24, GL_DEPTH_ATTACHMENT);
    if (glCheckFramebufferStatus(GL_FRAMEBUFFER) != GL_FRAMEBUFFER_COMPLETE) {
        throw Error("the graphics driver cannot draw {}x{} pixels; choose a smaller --size",
                    width_px, height_px);
    }
}

void Target::bind() const {
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer_.id());
    glViewport(0, 0, width_px_, height_px_);
}

Image Target::read() const {
    bind();
    Image image(width_px_, height_px_);
    glReadPixels(0, 0, width_px_, height_px_, GL_RGBA, GL_UNSIGNED_BYTE, image.row(0));
    for (int y = 0; y < height_px_ / 2; ++y) {
        std::swap_ranges(image.row(y), image.row(y) + width_px_, image.row(height_px_ - 1 - y));
    }
    for (Rgba& pixel : image.values()) pixel.a = 255;
    return image;
}

}  // namespace overfly::gl
