#pragma once

#include <array>
#include <bitset>
#include <string>

#include <glm/vec2.hpp>

#include "client/gl/driver.hpp"

struct GLFWwindow;

namespace overfly::app {

/// What the user has done since the last frame. Keys and buttons have GLFW's numbers.
struct Input {
    glm::ivec2 size_px{1};
    double px_per_unit = 1;  ///< Of the cursor's coordinates.
    std::bitset<512> held;
    std::bitset<512> pressed;
    std::bitset<8> buttons;
    glm::dvec2 cursor_px{0};
    /// How far the cursor has moved with the left and with the right button down.
    std::array<glm::dvec2, 2> drag_px{};
    double wheel = 0;
    /// Whether anything at all has happened to the window.
    bool stirred = false;

    /// Also true for a tap that came and went within the frame.
    bool down(int key) const { return held[key] || pressed[key]; }
};

/// The one window, with an OpenGL 4.1 core context that is current on the thread that made it.
class Window {
public:
    /// Throws Error.
    Window(int width, int height);
    Window(const Window&) = delete;
    Window& operator=(const Window&) = delete;
    ~Window();

    GLFWwindow* handle() const { return handle_; }
    const gl::Driver& driver() const { return driver_; }
    glm::ivec2 size_px() const { return input_.size_px; }
    bool closing() const;
    void close();
    void set_title(const std::string& title);

    /// Sleeps until there is input, or wake() is called, or the time has passed.
    void wait(double at_most_s);
    /// Thread-safe.
    static void wake();
    Input poll();
    void present();

private:
    void listen();

    GLFWwindow* handle_ = nullptr;
    gl::Driver driver_;
    Input input_;
};

}  // namespace overfly::app
