#include "client/ui/panel.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "client/ui/dialogs.hpp"
#include "client/ui/look_section.hpp"
#include "client/ui/presets.hpp"
#include "client/ui/widgets.hpp"

namespace overfly::ui {
namespace {

constexpr float width_em = 21;
constexpr float margin_em = 0.5F;

void lay_out_title(const Readout& readout, Tuning& tuning) {
    const ImVec2 corner = ImGui::GetCursorScreenPos();
    const ImVec2 size(ImGui::GetContentRegionAvail().x, em(1.25F));
    if (ImGui::InvisibleButton("##fold", size)) tuning.panel_folded = !tuning.panel_folded;
    hint(readout.title + "\nClick to fold the panel. Tab hides the whole interface.");
    ImGui::PushFont(font(Face::strong));
    ImGui::GetWindowDrawList()->AddText({corner.x, corner.y + em(0.125F)}, colours::text,
                                        fitted(readout.title, size.x - em(1.5F)).c_str());
    ImGui::PopFont();
    draw_chevron({corner.x + size.x - em(0.5F), corner.y + size.y / 2}, !tuning.panel_folded);
}

void lay_out_state(const Readout& readout, const Tuning& tuning) {
    const engine::State& state = readout.state;
    const bool complete = readout.at_rest && state.view_complete;
    const bool troubled = !readout.state.link.connected || state.failure;
    std::string text = complete          ? "View complete"
                       : readout.at_rest ? "Some tiles are missing"
                                         : "Sharpening";
    text += " · " + size_text(static_cast<double>(readout.state.link.bytes_received));
    if (tuning.shaping.bytes_per_s > 0)
        text += fmt::format(" · {:.3g} Mbit/s", tuning.shaping.bytes_per_s * 8e-6);
    if (!state.link.connected) {
        text = as_sentence(state.link.description + " ");
        if (readout.at_rest && !complete) text += "· some tiles are missing";
    }
    if (state.failure) text = "Stopped";

    const ImVec2 corner = ImGui::GetCursorScreenPos();
    ImGui::GetWindowDrawList()->AddCircleFilled({corner.x + em(0.28F), corner.y + em(0.53F)},
                                                em(0.25F),
                                                troubled   ? colours::warning
                                                : complete ? colours::good
                                                           : colours::accent);
    ImGui::Indent(em(0.95F));
    paragraph(text, troubled ? colours::warning : colours::dim);
    hint("How the download stands, the bytes received, and the cap on their rate if there is one.");
    ImGui::Unindent(em(0.95F));
}

void lay_out_finish(Tuning& tuning) {
    float thrift = tuning.thrift_in_window();
    const char* format = thrift == 0 ? "full" : thrift == 1 ? "thrifty" : "thrifty, %.1f×";
    if (slider("Finish", thrift, 0, terrain::most_thrift, format))
        tuning.thrift = std::round(2 * thrift) / 2;
    hint(
        "When a view stops fetching. Full gets all that it can show, and thrifty stops where more "
        "bytes would hardly be seen. Further right, each byte must gain that many times as much. "
        "The bytes used so far stand under the title.");
}

void lay_out_relief_section(const Readout& readout, Tuning& tuning) {
    slider("Exaggeration", tuning.terrain.exaggeration, 0.25, 16, "%.1f×",
           ImGuiSliderFlags_Logarithmic);
    hint("Draws heights this many times as high. Every figure stays in true metres.");
    lay_out_relief(tuning.look, readout.plan);
    const dataset::Manifest* manifest = readout.state.manifest.get();
    if (manifest && !manifest->vertical_datum.empty()) {
        figure("Vertical datum", manifest->vertical_datum);
        hint("What the dataset's heights are measured from.");
    }
}

ImVec2 half_line() {
    return {(ImGui::GetWindowContentRegionMax().x - ImGui::GetWindowContentRegionMin().x -
             ImGui::GetStyle().ItemSpacing.x) /
                2,
            0};
}

Panel::Request lay_out_open_and_close() {
    Panel::Request request = Panel::Request::none;
    if (ImGui::Button("Open…", half_line())) request = Panel::Request::open;
    hint("Another dataset, rasters, a track or a camera path (Ctrl+O).");
    ImGui::SameLine();
    if (ImGui::Button("Start screen", half_line())) request = Panel::Request::start_screen;
    hint("Leaves this place, and remembers the view (Ctrl+W).");
    return request;
}

}  // namespace

Panel::Request Panel::lay_out(const Readout& readout, Tuning& tuning) {
    codebooks_.record(readout);
    expert_.record(readout);
    tuning.shows_surface = false;
    right_px_ = 0;
    if (!tuning.shows_panel) return Request::none;
    lay_out_legend(tuning.look, readout.plan, {em(2 * margin_em + width_em), em(margin_em)});

    const float room_px = std::max(ImGui::GetIO().DisplaySize.y - em(2 * margin_em), em(4));
    ImGui::SetNextWindowSizeConstraints({em(width_em), 0}, {em(width_em), room_px});
    begin_overlay("##panel", {em(margin_em), em(margin_em)}, {0, 0});
    lay_out_title(readout, tuning);
    lay_out_state(readout, tuning);
    Request request = Request::none;
    if (!tuning.panel_folded) {
        right_px_ = em(margin_em + width_em);
        ImGui::Spacing();
        lay_out_presets(readout, tuning);
        lay_out_finish(tuning);
        ImGui::Spacing();
        lay_out_sections(readout, tuning);
        ImGui::Spacing();
        request = lay_out_open_and_close();
    }
    ImGui::End();
    return request;
}

void Panel::lay_out_presets(const Readout& readout, Tuning& tuning) {
    const char* no_codebooks = bar_to_codebooks(readout);
    preset_refused_ &= no_codebooks != nullptr;
    for (std::size_t i = 0; i < presets().size(); ++i) {
        const Preset& preset = presets()[i];
        const bool possible = !no_codebooks || !preset.needs_codebooks;
        // The default has a line to itself, and the others go in pairs.
        if (i > 0 && i % 2 == 0) ImGui::SameLine();
        const ImVec2 size = i == 0 ? ImVec2(-FLT_MIN, 0) : half_line();
        ImGui::PushStyleColor(ImGuiCol_Text, possible ? colours::text : colours::dim);
        const bool pressed = possible && preset.holds_for(tuning, readout.driver)
                                 ? primary_button(preset.name, size)
                                 : ImGui::Button(preset.name, size);
        ImGui::PopStyleColor();
        hint(possible ? preset.purpose : no_codebooks);
        if (pressed) preset_refused_ = !possible;
        if (pressed && possible) tuning = preset.applied_to(tuning, readout.driver);
    }
    if (preset_refused_) paragraph(no_codebooks, colours::warning);
}

void Panel::lay_out_sections(const Readout& readout, Tuning& tuning) {
    if (section("Sun and air", open_, Face::strong)) {
        lay_out_light(tuning.look, readout.plan);
        ImGui::Separator();
    }
    if (section("Relief", open_, Face::strong)) {
        lay_out_relief_section(readout, tuning);
        ImGui::Separator();
    }
    if (section("Codebook textures", open_, Face::strong)) {
        codebooks_.lay_out(readout, tuning);
        ImGui::Separator();
    }
    if (section("Expert settings", open_, Face::strong)) expert_.lay_out(readout, tuning);
}

}  // namespace overfly::ui
