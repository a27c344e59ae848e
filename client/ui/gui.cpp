#include "client/ui/gui.hpp"

#include <backends/imgui_impl_glfw.h>
#include <backends/imgui_impl_opengl3.h>
#include <imgui.h>

#include "client/ui/theme.hpp"
#include "common/base/clock.hpp"

namespace overfly::ui {
namespace {

constexpr double hint_delay_s = 0.4;

void hand_over(const Input& input, ImGuiIO& io) {
    io.DisplaySize = {static_cast<float>(input.size_px.x), static_cast<float>(input.size_px.y)};
    io.DisplayFramebufferScale = {1, 1};
    io.MousePos =
        input.cursor_inside || input.buttons.any()
            ? ImVec2(static_cast<float>(input.cursor_px.x), static_cast<float>(input.cursor_px.y))
            : ImVec2(-FLT_MAX, -FLT_MAX);
    for (int button = 0; button < ImGuiMouseButton_COUNT; ++button)
        io.MouseDown[button] = input.buttons[button];
    io.MouseWheel = static_cast<float>(input.wheel);
    // The window has judged that by the times of the clicks, which slow frames do not stretch.
    io.MouseDoubleClickTime = input.double_click ? FLT_MAX : 0;

    for (int key = 0; key < static_cast<int>(input.held.size()); ++key) {
        io.KeysDown[key] = input.down(key);
        // A press counts even if the key seemed to be down in the frame before.
        if (input.pressed[key] || input.repeated[key]) io.KeysDownDuration[key] = -1;
    }
    io.KeyCtrl = input.control;
    io.KeyShift = input.shift;
    io.KeyAlt = input.alt;
    // Outside a field, Tab hides the interface.
    if (!io.WantTextInput) io.KeysDown[io.KeyMap[ImGuiKey_Tab]] = false;
    for (const char32_t character : input.typed) io.AddInputCharacter(character);
}

}  // namespace

Gui::Gui(GLFWwindow* window) {
    ImGui::CreateContext();
    ImGuiIO& io = ImGui::GetIO();
    io.UserData = this;
    io.IniFilename = nullptr;
    io.ConfigInputTextCursorBlink = false;
    io.KeyRepeatDelay = 1e6;  // The system repeats keys.
    ImGui_ImplGlfw_InitForOpenGL(window, /*install_callbacks=*/false);
    ImGui_ImplOpenGL3_Init("#version 410 core");
    ImGui_ImplOpenGL3_NewFrame();  // Makes its shader.
}

Gui::~Gui() {
    ImGui_ImplOpenGL3_Shutdown();
    ImGui_ImplGlfw_Shutdown();
    ImGui::DestroyContext();
}

Gui& Gui::current() {
    return *static_cast<Gui*>(ImGui::GetIO().UserData);
}

void Gui::prepare(float scale) {
    if (!fonts_.outdated(scale)) return;
    scale_ = scale;
    apply_theme(scale);
    ImGui_ImplOpenGL3_DestroyFontsTexture();
    fonts_.rebuild(scale);
    ImGui_ImplOpenGL3_CreateFontsTexture();
}

void Gui::begin_frame(Input& input) {
    if (input.stirred) stirred_at_s_ = now_s();
    cursor_rests_ = now_s() - stirred_at_s_ > hint_delay_s;
    ImGuiIO& io = ImGui::GetIO();
    ImGui_ImplGlfw_NewFrame();
    hand_over(input, io);
    ImGui::NewFrame();
    input.mouse_taken = io.WantCaptureMouse;
    input.keys_taken = io.WantTextInput;
}

void Gui::end_frame() {
    ImGui::Render();
}

void Gui::draw() {
    ImGui_ImplOpenGL3_RenderDrawData(ImGui::GetDrawData());
}

bool Gui::wants_frame() const {
    return fonts_.outdated(scale_) || (ImGui::GetIO().WantCaptureMouse && !cursor_rests_ &&
                                       now_s() - stirred_at_s_ > hint_delay_s);
}

}  // namespace overfly::ui
