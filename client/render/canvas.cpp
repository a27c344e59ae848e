#include "client/render/canvas.hpp"

#include "common/base/error.hpp"

namespace overfly::render {
namespace {

void blit(GLuint from, glm::ivec2 from_px, GLuint to, glm::ivec2 to_px) {
    glBindFramebuffer(GL_READ_FRAMEBUFFER, from);
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, to);
    glBlitFramebuffer(0, 0, from_px.x, from_px.y, 0, 0, to_px.x, to_px.y, GL_COLOR_BUFFER_BIT,
                      from_px == to_px ? GL_NEAREST : GL_LINEAR);
    glBindFramebuffer(GL_FRAMEBUFFER, to);
}

}  // namespace

Canvas::Layer::Layer(glm::ivec2 size_px, int samples, bool has_depth) {
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer.id());
    const auto attach = [&](const gl::Renderbuffer& buffer, GLenum format, GLenum attachment) {
        glBindRenderbuffer(GL_RENDERBUFFER, buffer.id());
        glRenderbufferStorageMultisample(GL_RENDERBUFFER, samples, format, size_px.x, size_px.y);
        glFramebufferRenderbuffer(GL_FRAMEBUFFER, attachment, GL_RENDERBUFFER, buffer.id());
    };
    attach(colour, GL_SRGB8_ALPHA8, GL_COLOR_ATTACHMENT0);
    if (has_depth) attach(depth, GL_DEPTH_COMPONENT24, GL_DEPTH_ATTACHMENT);
    if (glCheckFramebufferStatus(GL_FRAMEBUFFER) != GL_FRAMEBUFFER_COMPLETE) {
        throw Error(
            "the graphics driver cannot draw {}x{} pixels; choose a smaller --size, or "
            "--antialiasing off",
            size_px.x, size_px.y);
    }
}

Canvas::Canvas(glm::ivec2 size_px, int samples)
    : size_px_(size_px), samples_(samples), picture_(size_px, 0, /*has_depth=*/samples == 1) {
    if (samples > 1) multisampled_.emplace(size_px, samples, /*has_depth=*/true);
}

void Canvas::begin() const {
    glBindFramebuffer(GL_FRAMEBUFFER, (multisampled_ ? *multisampled_ : picture_).framebuffer.id());
    glViewport(0, 0, size_px_.x, size_px_.y);
    glEnable(GL_FRAMEBUFFER_SRGB);
}

void Canvas::end() const {
    glEnable(GL_FRAMEBUFFER_SRGB);
    if (multisampled_)
        blit(multisampled_->framebuffer.id(), size_px_, picture_.framebuffer.id(), size_px_);
    glDisable(GL_FRAMEBUFFER_SRGB);
}

void Canvas::copy_to(GLuint framebuffer, glm::ivec2 size_px) const {
    blit(picture_.framebuffer.id(), size_px_, framebuffer, size_px);
    glViewport(0, 0, size_px.x, size_px.y);
}

}  // namespace overfly::render
