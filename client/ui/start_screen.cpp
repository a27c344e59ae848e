#include "client/ui/start_screen.hpp"

#include <algorithm>

#include "client/ui/dialogs.hpp"
#include "client/ui/widgets.hpp"
#include "common/base/version.hpp"

namespace overfly::ui {
namespace {

using Action = StartChoice::Action;

constexpr float tile_height_em = 3.5F;

/// A button of two lines.
bool tile(const std::string& title, const std::string& detail, float width_px, ImU32 fill,
          bool keep_end = false) {
    const ImVec2 corner = ImGui::GetCursorScreenPos();
    ImGui::PushStyleColor(ImGuiCol_Button, fill);
    const bool pressed = ImGui::Button("##tile", {width_px, em(tile_height_em)});
    ImGui::PopStyleColor();
    ImDrawList& list = *ImGui::GetWindowDrawList();
    const float x = corner.x + em(0.875F);
    const float room = width_px - em(1.75F);
    ImGui::PushFont(font(Face::strong));
    list.AddText({x, corner.y + em(0.625F)}, colours::text, fitted(title, room).c_str());
    ImGui::PopFont();
    list.AddText({x, corner.y + em(1.875F)},
                 fill == colours::chosen ? IM_COL32(200, 222, 244, 255) : colours::dim,
                 fitted(detail, room, keep_end).c_str());
    return pressed;
}

Action lay_out_ways_in(float width_px, bool first_run) {
    struct Way {
        Action action;
        const char* title;
        const char* detail;
    };
    Action chosen = Action::none;
    ImGui::BeginGroup();
    for (const auto& [action, title, detail] :
         {Way{Action::browse, "Open a file", "A dataset, or rasters to bake"},
          {Action::connect, "Connect to a server", "Pick from its catalogue"},
          {Action::sample, "Fly the sample", "An invented Alpine valley"}}) {
        const bool leads = action == (first_run ? Action::sample : Action::browse);
        ImGui::PushID(title);
        if (tile(title, detail, width_px,
                 leads ? colours::chosen : ImGui::GetColorU32(ImGuiCol_Button)))
            chosen = action;
        ImGui::PopID();
    }
    ImGui::EndGroup();
    return chosen;
}

StartChoice lay_out_recent(const std::vector<RecentEntry>& recent, float height_px) {
    StartChoice choice;
    ImGui::BeginChild("##recent", {0, height_px});
    ImGui::PushStyleVar(ImGuiStyleVar_ItemSpacing, {0, 0});
    for (std::size_t i = 0; i < recent.size(); ++i) {
        ImGui::PushID(static_cast<int>(i));
        const float width_px = ImGui::GetContentRegionAvail().x - em(2);
        if (tile(recent[i].title, recent[i].where, width_px, 0, /*keep_end=*/true))
            choice = {Action::resume, i};
        ImGui::SameLine();
        ImGui::PushStyleColor(ImGuiCol_Button, IM_COL32_BLACK_TRANS);
        ImGui::PushStyleColor(ImGuiCol_Text, colours::dim);
        ImGui::PushStyleVar(ImGuiStyleVar_FramePadding, {0, 0});
        if (ImGui::Button("×", {em(2), em(tile_height_em)})) choice = {Action::forget, i};
        ImGui::PopStyleVar();
        ImGui::PopStyleColor(2);
        hint("Take it off this list. No file is removed.");
        ImGui::PopID();
    }
    ImGui::PopStyleVar();
    ImGui::EndChild();
    return choice;
}

}  // namespace

StartChoice lay_out_start_screen(const std::vector<RecentEntry>& recent) {
    const Card card("##start", "", recent.empty() ? 27 : 46);
    const bool two_columns = !recent.empty() && ImGui::GetWindowWidth() > em(36);
    const float width_px = ImGui::GetContentRegionAvail().x * (two_columns ? 0.45F : 1);
    ImGui::BeginGroup();
    paragraph("Overfly", colours::text, Face::title);
    ImGui::SameLine();
    ImGui::SetCursorPosY(ImGui::GetCursorPosY() + em(0.7F));
    note(version());
    note("Fly over your own terrain, from anywhere.");
    ImGui::Spacing();
    StartChoice choice{lay_out_ways_in(width_px, recent.empty())};
    ImGui::Spacing();
    note("Or drop files onto this window.");
    ImGui::EndGroup();
    if (recent.empty()) return choice;

    const float height_px =
        two_columns ? ImGui::GetItemRectSize().y - em(2) : em(2 * tile_height_em);
    if (two_columns) ImGui::SameLine(0, em(1.5F));
    ImGui::BeginGroup();
    ImGui::Spacing();
    ImGui::Indent(em(0.875F));
    note("Recent places");
    ImGui::Unindent(em(0.875F));
    const StartChoice from_recent = lay_out_recent(recent, height_px);
    ImGui::EndGroup();
    return from_recent.action == Action::none ? choice : from_recent;
}

}  // namespace overfly::ui
