#pragma once

struct GLFWwindow;

namespace overfly::ui {

/// Owns Dear ImGui's context for one window. Make it after the window's own input callbacks are
/// set.
class Gui {
public:
    explicit Gui(GLFWwindow* window);
    Gui(const Gui&) = delete;
    Gui& operator=(const Gui&) = delete;
    ~Gui();

    void begin_frame();
    /// Ends the layout; draw() then hands it to GL.
    void end_frame();
    void draw();

    bool wants_mouse() const;
    bool wants_keys() const;
};

}  // namespace overfly::ui
