#pragma once

#include <initializer_list>
#include <string>

#include <imgui.h>

namespace overfly::ui {

/// Explains the widget before it.
inline void hint(const char* text) {
    if (!ImGui::IsItemHovered()) return;
    ImGui::BeginTooltip();
    ImGui::PushTextWrapPos(ImGui::GetFontSize() * 28);
    ImGui::TextUnformatted(text);
    ImGui::PopTextWrapPos();
    ImGui::EndTooltip();
}

/// The names go with the enumerators in their order.
template <typename Enum>
void choice(const char* label, Enum& value, std::initializer_list<const char*> names) {
    int index = static_cast<int>(value);
    if (ImGui::Combo(label, &index, names.begin(), static_cast<int>(names.size()))) {
        value = static_cast<Enum>(index);
    }
}

/// Shows `value` times `scale`.
template <typename Number>
void slider(const char* label, Number& value, double least, double most, const char* format,
            ImGuiSliderFlags flags = 0, double scale = 1) {
    double shown = static_cast<double>(value) * scale;
    if (ImGui::SliderScalar(label, ImGuiDataType_Double, &shown, &least, &most, format,
                            flags | ImGuiSliderFlags_AlwaysClamp)) {
        value = static_cast<Number>(shown / scale);
    }
}

inline void figure(const char* label, const std::string& value) {
    ImGui::TextDisabled("%s", label);
    ImGui::SameLine(ImGui::GetFontSize() * 8);
    ImGui::TextUnformatted(value.c_str());
}

}  // namespace overfly::ui
