#pragma once

#include <glad/gl.h>

#include <string>
#include <string_view>

namespace overfly::gl {

/// The text of a file in shaders/, embedded at build time.
std::string shader_source(std::string_view name);

/// A linked GLSL 4.10 program. The sources have no #version line. Throws Error with the driver's
/// log.
class Program {
public:
    Program(const std::string& vertex_source, const std::string& fragment_source);
    Program(const Program&) = delete;
    Program& operator=(const Program&) = delete;
    ~Program() { glDeleteProgram(id_); }

    GLuint id() const { return id_; }
    /// -1, which GL ignores, if the program does not use it.
    GLint uniform(const char* name) const { return glGetUniformLocation(id_, name); }

private:
    GLuint id_;
};

}  // namespace overfly::gl
