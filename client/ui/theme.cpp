#include "client/ui/theme.hpp"

#include <initializer_list>

namespace overfly::ui {
namespace {

void set_sizes(ImGuiStyle& style) {
    style.WindowPadding = {12, 10};
    style.FramePadding = {8, 4};
    style.ItemSpacing = {8, 6};
    style.ItemInnerSpacing = {6, 4};
    style.WindowMinSize = {8, 8};
    style.ScrollbarSize = 10;
    style.GrabMinSize = 4;
    style.WindowRounding = 8;
    style.ChildRounding = style.PopupRounding = 6;
    style.FrameRounding = style.GrabRounding = style.TabRounding = 5;
    style.WindowBorderSize = style.ChildBorderSize = 0;
}

void set_colours(ImGuiStyle& style) {
    const auto set = [&](std::initializer_list<ImGuiCol> parts, ImU32 colour) {
        for (const ImGuiCol part : parts) style.Colors[part] = ImColor(colour);
    };
    const auto veil = [](int alpha) { return IM_COL32(190, 212, 240, alpha); };
    set({ImGuiCol_Text}, colours::text);
    set({ImGuiCol_TextDisabled}, colours::dim);
    set({ImGuiCol_WindowBg}, IM_COL32(20, 25, 33, 240));
    set({ImGuiCol_PopupBg, ImGuiCol_TitleBg, ImGuiCol_TitleBgActive, ImGuiCol_TitleBgCollapsed},
        IM_COL32(31, 38, 49, 255));
    set({ImGuiCol_ScrollbarBg, ImGuiCol_ResizeGrip}, 0);
    set({ImGuiCol_FrameBg, ImGuiCol_Button, ImGuiCol_Header, ImGuiCol_Tab}, veil(24));
    set({ImGuiCol_Border, ImGuiCol_Separator}, veil(34));
    set({ImGuiCol_FrameBgHovered, ImGuiCol_ButtonHovered, ImGuiCol_HeaderHovered,
         ImGuiCol_TabHovered},
        veil(44));
    set({ImGuiCol_FrameBgActive, ImGuiCol_ButtonActive, ImGuiCol_HeaderActive,
         ImGuiCol_ScrollbarGrab},
        veil(62));
    set({ImGuiCol_CheckMark, ImGuiCol_SliderGrab, ImGuiCol_SliderGrabActive, ImGuiCol_PlotLines,
         ImGuiCol_NavHighlight},
        colours::accent);
    set({ImGuiCol_PlotHistogram, ImGuiCol_TabActive, ImGuiCol_TextSelectedBg}, colours::chosen);
    set({ImGuiCol_ModalWindowDimBg}, IM_COL32(6, 9, 14, 150));
}

}  // namespace

void apply_theme(float scale) {
    ImGuiStyle& style = ImGui::GetStyle();
    style = ImGuiStyle();
    set_sizes(style);
    set_colours(style);
    style.ScaleAllSizes(scale);
}

}  // namespace overfly::ui
