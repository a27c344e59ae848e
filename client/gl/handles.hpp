#pragma once

#include <glad/gl.h>

#include <utility>

namespace overfly::gl {

/// Owns one GL object, made on construction. It must end before its context does.
template <auto* create, auto* destroy>
class Handle {
public:
    Handle() { (*create)(1, &id_); }
    Handle(Handle&& other) noexcept : id_(std::exchange(other.id_, 0)) {}
    Handle& operator=(Handle&& other) noexcept {
        std::swap(id_, other.id_);
        return *this;
    }
    ~Handle() {
        if (id_ != 0) (*destroy)(1, &id_);
    }

    GLuint id() const { return id_; }

private:
    GLuint id_ = 0;
};

using Texture = Handle<&glGenTextures, &glDeleteTextures>;
using Sampler = Handle<&glGenSamplers, &glDeleteSamplers>;
using Buffer = Handle<&glGenBuffers, &glDeleteBuffers>;
using VertexArray = Handle<&glGenVertexArrays, &glDeleteVertexArrays>;
using Framebuffer = Handle<&glGenFramebuffers, &glDeleteFramebuffers>;
using Renderbuffer = Handle<&glGenRenderbuffers, &glDeleteRenderbuffers>;

}  // namespace overfly::gl
