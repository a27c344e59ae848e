#include "client/app/bindings.hpp"

#include <algorithm>

#define GLFW_INCLUDE_NONE
#include <GLFW/glfw3.h>

namespace overfly::app {
namespace {

constexpr double turn_deg_per_s = 60;
/// In heights above the ground.
constexpr double wheel_push = 0.25;
constexpr double slide_push = 1.5;

}  // namespace

Commands commands_from_keys(const Input& input, double seconds) {
    const auto axis = [&](int more, int less) {
        return (input.down(more) ? 1.0 : 0) - (input.down(less) ? 1 : 0);
    };
    if (input.control) return {};
    return {
        .controls = {.thrust = {axis(GLFW_KEY_D, GLFW_KEY_A), axis(GLFW_KEY_W, GLFW_KEY_S),
                                axis(GLFW_KEY_E, GLFW_KEY_Q)},
                     .boost = input.down(GLFW_KEY_LEFT_SHIFT) || input.down(GLFW_KEY_RIGHT_SHIFT),
                     .turn_deg = axis(GLFW_KEY_RIGHT, GLFW_KEY_LEFT) * turn_deg_per_s * seconds,
                     .tilt_deg = axis(GLFW_KEY_UP, GLFW_KEY_DOWN) * turn_deg_per_s * seconds},
        .go_home = input.pressed[GLFW_KEY_HOME]};
}

void add_mouse(const Input& input, const camera::View& view, camera::Controls& controls) {
    // The picture follows the cursor.
    const glm::dvec2 look_deg =
        input.drag_px[GLFW_MOUSE_BUTTON_LEFT] * (view.lens().fov_deg / view.lens().width_px);
    controls.turn_deg -= look_deg.x;
    controls.tilt_deg += look_deg.y;

    const camera::View level(view.world(), {view.pose().place, view.pose().heading_deg, 0},
                             view.lens());
    const glm::dvec2 slide =
        input.drag_px[GLFW_MOUSE_BUTTON_RIGHT] * (slide_push / view.lens().focal_px());
    controls.push += level.forward() * slide.y - level.right() * slide.x;
    controls.push += view.ray(input.cursor_px.x, input.cursor_px.y) * wheel_push *
                     std::clamp(input.wheel, -4.0, 4.0);
}

}  // namespace overfly::app
