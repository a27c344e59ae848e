#pragma once

#include <span>

#include <glm/mat3x3.hpp>
#include <glm/mat4x4.hpp>

#include "client/gl/program.hpp"

namespace overfly::render {

// Each sets a uniform of the program in use, in single precision.

inline void set(const gl::Program& program, const char* name, double value) {
    glUniform1f(program.uniform(name), static_cast<float>(value));
}

inline void set(const gl::Program& program, const char* name, const glm::dvec3& value) {
    const glm::vec3 single(value);
    glUniform3fv(program.uniform(name), 1, &single.x);
}

inline void set(const gl::Program& program, const char* name, std::span<const glm::vec4> values) {
    glUniform4fv(program.uniform(name), static_cast<GLsizei>(values.size()), &values[0].x);
}

inline void set(const gl::Program& program, const char* name, const glm::dmat3& value) {
    const glm::mat3 single(value);
    glUniformMatrix3fv(program.uniform(name), 1, GL_FALSE, &single[0][0]);
}

inline void set(const gl::Program& program, const char* name, const glm::dmat4& value) {
    const glm::mat4 single(value);
    glUniformMatrix4fv(program.uniform(name), 1, GL_FALSE, &single[0][0]);
}

}  // namespace overfly::render
