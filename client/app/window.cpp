#include "client/app/window.hpp"

#define GLFW_INCLUDE_NONE
#include <GLFW/glfw3.h>

#include "common/base/error.hpp"

namespace overfly::app {
namespace {

[[noreturn]] void fail() {
    const char* reason = nullptr;
    glfwGetError(&reason);
    const std::string cause = reason ? reason : "no reason given";
    glfwTerminate();
    throw Error("cannot open a window ({}); --screenshot needs no display", cause);
}

Input& stir(GLFWwindow* window) {
    auto& input = *static_cast<Input*>(glfwGetWindowUserPointer(window));
    input.stirred = true;
    return input;
}

void on_resize(GLFWwindow* window, int width_px, int height_px) {
    Input& input = stir(window);
    input.size_px = {std::max(width_px, 1), std::max(height_px, 1)};
    int width = 0;
    glfwGetWindowSize(window, &width, nullptr);
    input.px_per_unit = 1.0 * input.size_px.x / std::max(width, 1);
}

void on_cursor(GLFWwindow* window, double x, double y) {
    Input& input = stir(window);
    const glm::dvec2 cursor_px = glm::dvec2(x, y) * input.px_per_unit;
    for (const int button : {GLFW_MOUSE_BUTTON_LEFT, GLFW_MOUSE_BUTTON_RIGHT}) {
        if (input.buttons[button]) input.drag_px[button] += cursor_px - input.cursor_px;
    }
    input.cursor_px = cursor_px;
}

}  // namespace

Window::Window(int width, int height) {
    if (!glfwInit()) fail();
    glfwWindowHint(GLFW_CONTEXT_VERSION_MAJOR, 4);
    glfwWindowHint(GLFW_CONTEXT_VERSION_MINOR, 1);
    glfwWindowHint(GLFW_OPENGL_PROFILE, GLFW_OPENGL_CORE_PROFILE);
    glfwWindowHint(GLFW_OPENGL_FORWARD_COMPAT, GLFW_TRUE);
    glfwWindowHint(GLFW_DEPTH_BITS, 24);
    glfwWindowHint(GLFW_STENCIL_BITS, 0);
    glfwWindowHintString(GLFW_X11_CLASS_NAME, "overfly");
    handle_ = glfwCreateWindow(width, height, "Overfly", nullptr, nullptr);
    if (!handle_) fail();
    glfwMakeContextCurrent(handle_);
    glfwSwapInterval(1);
    driver_ = gl::load_driver(glfwGetProcAddress);
    listen();
}

Window::~Window() {
    glfwTerminate();
}

void Window::listen() {
    glfwSetWindowUserPointer(handle_, &input_);
    // A click may be shorter than a frame of a software renderer.
    glfwSetInputMode(handle_, GLFW_STICKY_MOUSE_BUTTONS, GLFW_TRUE);
    glfwSetKeyCallback(handle_, [](GLFWwindow* window, int key, int, int action, int modifiers) {
        Input& input = stir(window);
        if (modifiers & GLFW_MOD_CONTROL) input.pressed[GLFW_KEY_LEFT_CONTROL] = true;
        if (key < 0 || action == GLFW_REPEAT) return;
        input.held[key] = action == GLFW_PRESS;
        if (action == GLFW_PRESS) input.pressed[key] = true;
    });
    glfwSetMouseButtonCallback(handle_, [](GLFWwindow* window, int button, int action, int) {
        stir(window).buttons[button] = action == GLFW_PRESS;
    });
    glfwSetScrollCallback(handle_,
                          [](GLFWwindow* window, double, double y) { stir(window).wheel += y; });
    glfwSetCursorPosCallback(handle_, on_cursor);
    glfwSetWindowRefreshCallback(handle_, [](GLFWwindow* window) { stir(window); });
    glfwSetFramebufferSizeCallback(handle_, on_resize);
    glm::ivec2 size_px;
    glfwGetFramebufferSize(handle_, &size_px.x, &size_px.y);
    on_resize(handle_, size_px.x, size_px.y);
}

bool Window::closing() const {
    return glfwWindowShouldClose(handle_) != 0;
}

void Window::close() {
    glfwSetWindowShouldClose(handle_, GLFW_TRUE);
}

void Window::set_title(const std::string& title) {
    glfwSetWindowTitle(handle_, title.c_str());
}

void Window::wait(double at_most_s) {
    glfwWaitEventsTimeout(at_most_s);
}

void Window::wake() {
    glfwPostEmptyEvent();
}

Input Window::poll() {
    glfwPollEvents();
    const Input input = input_;
    input_ = {input.size_px, input.px_per_unit, input.held, {}, input.buttons, input.cursor_px};
    return input;
}

void Window::present() {
    glfwSwapBuffers(handle_);
}

}  // namespace overfly::app
