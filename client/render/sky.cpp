#include "client/render/sky.hpp"

#include <algorithm>
#include <numbers>
#include <vector>

#include <fmt/format.h>
#include <glm/matrix.hpp>
#include <glm/trigonometric.hpp>

#include "client/render/uniforms.hpp"

namespace overfly::render {
namespace {

using std::numbers::pi;

/// Vertices from the nadir to the horizon, from there to the edge of the air, and on to the zenith.
constexpr int earth_rows = 28;
constexpr int air_rows = 36;
constexpr int space_rows = 4;
constexpr int rows = earth_rows + air_rows + space_rows;
constexpr int max_columns = 128;
constexpr int least_columns = 16;
constexpr int earth_indices_per_column = 6 * (earth_rows - 1);
constexpr int air_indices_per_column = 6 * (air_rows + space_rows - 1);
/// A flat pattern does not suit a continent.
constexpr double max_patterned_m = 500'000;

/// How far to either side of its heading the picture reaches, in radians of azimuth.
double half_span(const camera::View& view) {
    const camera::Lens& lens = view.lens();
    const double pitch = std::abs(glm::radians(view.pose().pitch_deg));
    const double ahead_px =
        lens.focal_px() * std::cos(pitch) - lens.height_px * std::sin(pitch) / 2;
    return ahead_px > 0 ? 1.01 * std::atan2(lens.width_px / 2.0, ahead_px) : pi;
}

/// Lays the blank Earth's pattern around the data, and to its scale.
void set_pattern(const gl::Program& program, const DrawPlan& plan, const glm::dmat3& eye_axes) {
    const camera::Box box = plan.site->box(plan.site->bounds(), 0, 0);
    const double radius_m = glm::length(box.half_m);
    const glm::dmat3 radii_from_world = glm::transpose(box.axes) / radius_m;
    set(program, "u_radii_from_ray", radii_from_world * eye_axes);
    set(program, "u_eye_radii", radii_from_world * (plan.view.eye() - box.centre));
    set(program, "u_footprint",
        glm::dvec3(glm::dvec2(box.half_m) / radius_m, radius_m < max_patterned_m ? 1 : 0));
}

gl::Program sky_program(bool below_horizon) {
    const std::string common =
        fmt::format(
            "#define EARTH_ROWS {}\n#define AIR_ROWS {}\n#define SPACE_ROWS {}\n"
            "#define BELOW_HORIZON {:d}\n",
            earth_rows, air_rows, space_rows, below_horizon) +
        gl::shader_source("atmosphere.glsl");
    return {common + gl::shader_source("sky.vert"),
            common + gl::shader_source("noise.glsl") + gl::shader_source("sky.frag")};
}

}  // namespace

Sky::Sky() : earth_program_(sky_program(true)), air_program_(sky_program(false)) {
    std::vector<GLushort> indices;
    for (const auto& [first_row, end_row] : {std::pair{0, earth_rows}, {earth_rows, rows}}) {
        for (int column = 0; column < max_columns; ++column) {
            for (int row = first_row; row + 1 < end_row; ++row) {
                for (const int corner : {0, 1, rows, rows, 1, rows + 1})
                    indices.push_back(static_cast<GLushort>(column * rows + row + corner));
            }
        }
    }
    glBindVertexArray(vertex_array_.id());
    glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, indices_.id());
    glBufferData(GL_ELEMENT_ARRAY_BUFFER, std::ssize(indices) * GLsizeiptr{sizeof(GLushort)},
                 indices.data(), GL_STATIC_DRAW);
}

void Sky::draw(const DrawPlan& plan, const Daylight& daylight) const {
    const camera::View& view = plan.view;
    const camera::Lens& lens = view.lens();
    const glm::dmat3 axes = view.world().axes(view.pose().place);
    const glm::dmat3 clip_axes(view.right() * (2 * lens.focal_px() / lens.width_px),
                               view.up() * (2 * lens.focal_px() / lens.height_px), view.forward());
    const double span = 2 * half_span(view);
    const int columns =
        std::clamp(static_cast<int>(max_columns * span / (2 * pi)) + 1, least_columns, max_columns);

    const auto use = [&](const gl::Program& program) {
        glUseProgram(program.id());
        daylight.set_uniforms(program, axes);
        set(program, "u_clip_from_ray", glm::transpose(clip_axes) * axes);
        set(program, "u_columns",
            glm::dvec3(glm::radians(view.pose().heading_deg) - span / 2, span / columns,
                       span < 2 * pi ? columns + 1 : columns));
    };
    glDepthRange(1, 1);
    glBindVertexArray(vertex_array_.id());
    use(earth_program_);
    set_pattern(earth_program_, plan, axes);
    glDrawElements(GL_TRIANGLES, columns * earth_indices_per_column, GL_UNSIGNED_SHORT, nullptr);
    use(air_program_);
    glDrawElements(
        GL_TRIANGLES, columns * air_indices_per_column, GL_UNSIGNED_SHORT,
        reinterpret_cast<const void*>(sizeof(GLushort) * max_columns * earth_indices_per_column));
    glDepthRange(0, 1);
}

}  // namespace overfly::render
