#include "client/ui/hud/help.hpp"

#include <algorithm>
#include <utility>

#include "client/ui/hud/drawing.hpp"

namespace overfly::ui::hud {
namespace {

constexpr float keys_em = 8;
constexpr float column_em = 21.5F;

void section(const char* title, std::initializer_list<std::pair<const char*, const char*>> rows) {
    heading(title);
    for (const auto& [keys, action] : rows) {
        ImGui::TextColored(ImColor(colours::accent), "%s", keys);
        ImGui::SameLine(em(keys_em));
        ImGui::TextUnformatted(action);
    }
    ImGui::Dummy({em(column_em), std::round(em(0.3F))});
}

void list_moves() {
    section("Mouse", {{"Drag", "Move the ground"},
                      {"Right or Ctrl drag", "Circle the point"},
                      {"Shift drag", "Look around"},
                      {"Wheel", "Zoom toward the cursor"},
                      {"Double click", "Fly there"}});
    section("Keys", {{"W  A  S  D", "Fly; Shift is faster"},
                     {"Q  E", "Sink, climb"},
                     {"Arrows", "Look around"},
                     {"+  –", "Zoom"},
                     {"N", "Face north"},
                     {"Home", "Back to the first view"}});
    section("Gamepad", {{"Sticks", "Fly, look around"},
                        {"Triggers", "Sink, climb"},
                        {"Bumpers", "Faster"},
                        {"Y,  Back,  A", "North, first view, play"}});
}

void list_tools() {
    section("Tools", {{"G", "Go to coordinates"},
                      {"B", "Bookmark this view"},
                      {"M", "Measure"},
                      {"T", "Tracks"},
                      {"F", "Film"},
                      {"K", "Add a keyframe"},
                      {"Space", "Play or pause the path"},
                      {"C", "Copy the cursor's position"},
                      {"Ctrl+C", "Copy the view as a command"},
                      {"Esc", "Close, or stop"}});
    section("Window", {{"Tab", "Hide the interface"},
                       {"F11", "Full screen"},
                       {"Ctrl  +  –  0", "Size of the interface"},
                       {"Ctrl+O", "Open a file"},
                       {"Ctrl+W,  Ctrl+Q", "Start screen, quit"}});
}

}  // namespace

bool lay_out_help() {
    const ImVec2 display = ImGui::GetIO().DisplaySize;
    ImGui::SetNextWindowSizeConstraints({0, 0}, {display.x, std::max(display.y - em(1), em(4))});
    ImGui::SetNextWindowFocus();
    ImGui::PushStyleVar(ImGuiStyleVar_WindowPadding, {std::round(em(1.4F)), std::round(em(0.9F))});
    ImGui::PushStyleVar(ImGuiStyleVar_ItemSpacing, {std::round(em(0.5F)), std::round(em(0.2F))});
    ImGui::PushStyleColor(ImGuiCol_WindowBg, ImGui::GetColorU32(ImGuiCol_PopupBg));
    begin_overlay("help", {display.x / 2, display.y / 2}, {0.5F, 0.5F});
    ImGui::BeginGroup();
    list_moves();
    ImGui::EndGroup();
    if (display.x > em(2 * column_em + 4)) ImGui::SameLine();
    ImGui::BeginGroup();
    list_tools();
    ImGui::EndGroup();
    const bool closed = primary_button("Close", {em(6), 0}) ||
                        (ImGui::IsMouseReleased(ImGuiMouseButton_Left) &&
                         !ImGui::IsWindowAppearing() && !ImGui::GetIO().WantCaptureMouse);
    ImGui::End();
    ImGui::PopStyleColor();
    ImGui::PopStyleVar(2);
    return !closed;
}

}  // namespace overfly::ui::hud
