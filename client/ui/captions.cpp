#include "client/ui/captions.hpp"

#include "client/ui/dialogs.hpp"
#include "client/ui/widgets.hpp"

namespace overfly::ui {
namespace {

void caption(const char* id, const std::string& text, ImVec2 place, ImVec2 anchor,
             ImU32 colour = colours::text) {
    ImGui::PushStyleVar(ImGuiStyleVar_WindowPadding, {em(0.45F), std::round(em(0.15F))});
    ImGui::PushStyleVar(ImGuiStyleVar_WindowRounding, em(0.3F));
    ImGui::SetNextWindowBgAlpha(0.6F);
    begin_overlay(id, place, anchor, ImGuiWindowFlags_NoInputs);
    ImGui::PushTextWrapPos(ImGui::GetIO().DisplaySize.x * 0.6F);
    paragraph(text, colour);
    ImGui::PopTextWrapPos();
    ImGui::End();
    ImGui::PopStyleVar(2);
}

void lay_out_split(const Readout& readout, const Tuning& tuning) {
    const auto name_of = [&](terrain::Textures textures, const char* smoothing) {
        constexpr std::array names{"JPEG 2000", "Codebooks", "Corrected codebooks"};
        if (!tuning.compared_textures || !readout.state.manifest->codebooks)
            return std::string(smoothing);
        const std::string name = names[static_cast<int>(textures)];
        return tuning.split ? name + " · " + smoothing : name;
    };
    const ImVec2 size = ImGui::GetIO().DisplaySize;
    const float middle = std::floor(size.x / 2);
    ImGui::GetBackgroundDrawList()->AddRectFilled(
        {middle, 0}, {middle + std::ceil(em(0.06F)), size.y}, IM_COL32(255, 255, 255, 150));
    const terrain::Textures own = tuning.terrain.textures;
    caption("##left", name_of(tuning.compared_textures.value_or(own), "No smoothing"),
            {middle - em(0.5F), em(0.6F)}, {1, 0});
    caption("##right", name_of(own, "Smoothed"), {middle + em(0.5F), em(0.6F)}, {0, 0});
}

}  // namespace

std::string credit_of(const engine::State& state) {
    std::string credit;
    for (const engine::LayerState& layer : state.layers) {
        if (!layer.is_drawn() || credit.find(layer.manifest->attribution) != std::string::npos)
            continue;
        credit.append(credit.empty() ? "" : " · ").append(layer.manifest->attribution);
    }
    return credit;
}

void lay_out_captions(const Readout& readout, const Tuning& tuning) {
    if (!readout.state.manifest) return;
    const ImVec2 size = ImGui::GetIO().DisplaySize;
    const std::string attribution = credit_of(readout.state);
    if (!attribution.empty())
        caption("##credit", attribution, {size.x - em(0.25F), size.y - em(0.25F)}, {1, 1});
    if (readout.compared_scene && !readout.swipes) lay_out_split(readout, tuning);
    if (!tuning.shows_panel && !readout.state.link.connected) {
        caption("##link", as_sentence(readout.state.link.description), {em(0.5F), em(0.5F)}, {0, 0},
                colours::warning);
    }
}

}  // namespace overfly::ui
