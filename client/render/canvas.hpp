#pragma once

#include <optional>

#include <glm/vec2.hpp>

#include "client/gl/handles.hpp"

namespace overfly::render {

/// An sRGB picture with a depth buffer. Shaders write linear light to it, and both blending and the
/// averaging of samples are done in linear light, whatever the window's own framebuffer can do.
class Canvas {
public:
    /// Throws Error if the driver cannot make one of this size.
    Canvas(glm::ivec2 size_px, int samples);

    glm::ivec2 size_px() const { return size_px_; }
    int samples() const { return samples_; }

    /// Binds it, and turns the encoding to sRGB on.
    void begin() const;
    /// Averages the samples, within the scissor box, and turns the encoding off.
    void end() const;
    /// Stretches the picture over a framebuffer, within the scissor box, and leaves that one bound.
    void copy_to(GLuint framebuffer, glm::ivec2 size_px) const;
    void copy_to(const Canvas& other) const {
        copy_to(other.picture_.framebuffer.id(), other.size_px_);
    }

private:
    struct Layer {
        Layer(glm::ivec2 size_px, int samples, bool has_depth);

        gl::Renderbuffer colour;
        gl::Renderbuffer depth;
        gl::Framebuffer framebuffer;
    };

    glm::ivec2 size_px_;
    int samples_;
    Layer picture_;
    std::optional<Layer> multisampled_;
};

}  // namespace overfly::render
