#pragma once

#include <imgui.h>

namespace overfly::ui {

namespace colours {
constexpr ImU32 text = IM_COL32(232, 236, 241, 255);
constexpr ImU32 dim = IM_COL32(148, 160, 175, 255);
constexpr ImU32 accent = IM_COL32(96, 176, 244, 255);
constexpr ImU32 good = IM_COL32(110, 208, 150, 255);
constexpr ImU32 warning = IM_COL32(246, 190, 96, 255);
/// The fill of what is chosen, dark enough to carry text.
constexpr ImU32 chosen = IM_COL32(38, 104, 168, 255);
/// The ground of plots and lists.
constexpr ImU32 well = IM_COL32(13, 17, 23, 255);
}  // namespace colours

/// Sets ImGui's colours, and its sizes at this scale.
void apply_theme(float scale);

}  // namespace overfly::ui
