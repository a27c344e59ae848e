#include "client/ui/tools/drawing.hpp"

#include "client/ui/dialogs.hpp"

namespace overfly::ui::tools {

void draw_dot(ImDrawList& list, const glm::dvec2& centre_px, float radius_px, ImU32 colour) {
    list.AddCircleFilled(to_imgui(centre_px), radius_px + em(0.12F), casing_colour);
    list.AddCircleFilled(to_imgui(centre_px), radius_px, colour);
}

void draw_tag(const glm::dvec2& point_px, const std::string& text, float opacity) {
    const glm::dvec2 size = from_imgui(ImGui::CalcTextSize(text.c_str()));
    const glm::dvec2 corner = point_px - glm::dvec2(size.x / 2, size.y + em(0.8F));
    const glm::dvec2 padding(em(0.4F), em(0.15F));
    const auto faded = [&](ImColor colour) {
        colour.Value.w *= opacity;
        return static_cast<ImU32>(colour);
    };
    ImDrawList& list = *ImGui::GetBackgroundDrawList();
    list.AddRectFilled(to_imgui(corner - padding), to_imgui(corner + size + padding),
                       faded(casing_colour), ImGui::GetStyle().FrameRounding);
    list.AddText(to_imgui(corner), faded(colours::text), text.c_str());
}

glm::dvec2 tag_size_px(const std::string& text) {
    return from_imgui(ImGui::CalcTextSize(text.c_str())) + glm::dvec2(em(0.8F), em(0.95F));
}

bool line_button(const char* label, int index, int count, bool enabled, bool primary) {
    if (index > 0) ImGui::SameLine();
    const auto left = static_cast<float>(count - index);
    const float gaps_px = (left - 1) * ImGui::GetStyle().ItemSpacing.x;
    const ImVec2 size(std::floor((ImGui::GetContentRegionAvail().x - gaps_px) / left), 0);
    ImGui::BeginDisabled(!enabled);
    const bool pressed =
        primary && enabled ? primary_button(label, size) : ImGui::Button(label, size);
    ImGui::EndDisabled();
    return pressed;
}

bool length_field(const char* label, double& length_m, navigation::Units units) {
    const navigation::Unit unit = navigation::length_unit(units);
    const Labelled labelled(label);
    double shown = length_m * unit.per_m;
    const bool changed = ImGui::InputDouble("##", &shown, 0, 0, ("%.2f " + unit.symbol).c_str());
    if (!changed || !std::isfinite(shown)) return false;
    length_m = shown / unit.per_m;
    return true;
}

void lay_out_query(const queries::Query* query) {
    using Stage = queries::Query::Stage;
    if (query && query->stage() == Stage::failed)
        paragraph(as_sentence(query->failure()), colours::warning);
    if (!query || !query->is_running()) return;
    note(query->stage() == Stage::fetching ? "Fetching the stored heights…" : "Measuring…");
    ImGui::ProgressBar(static_cast<float>(query->share()), {-FLT_MIN, std::round(em(0.5F))}, "");
}

bool short_row(std::string_view text, std::string_view detail, bool selected) {
    ImGui::BeginChild("row", {-ImGui::GetFrameHeight(), ImGui::GetFrameHeight()}, false,
                      ImGuiWindowFlags_NoScrollbar | ImGuiWindowFlags_NoScrollWithMouse);
    const bool pressed = row(text, detail, selected);
    ImGui::EndChild();
    ImGui::SameLine(0, 0);
    return pressed;
}

bool cross_button(const char* explanation) {
    ImGui::PushStyleColor(ImGuiCol_Button, IM_COL32_BLACK_TRANS);
    ImGui::PushStyleColor(ImGuiCol_Text, colours::dim);
    const bool pressed = ImGui::Button("×", {ImGui::GetFrameHeight(), 0});
    ImGui::PopStyleColor(2);
    hint(explanation);
    return pressed;
}

}  // namespace overfly::ui::tools
