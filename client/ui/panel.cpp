#include "client/ui/panel.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "client/ui/look_section.hpp"
#include "client/ui/surface_plot.hpp"
#include "client/ui/tile_pictures.hpp"
#include "client/ui/widgets.hpp"
#include "common/base/clock.hpp"

namespace overfly::ui {
namespace {

constexpr ImGuiSliderFlags logarithmic = ImGuiSliderFlags_Logarithmic;

/// `anchor` is a share of the window, and the point of the notice that goes there.
void notice(const char* id, const std::string& text, ImVec2 anchor) {
    const ImVec2 size = ImGui::GetIO().DisplaySize;
    ImGui::SetNextWindowPos({8 + anchor.x * (size.x - 16), 8 + anchor.y * (size.y - 16)},
                            ImGuiCond_Always, anchor);
    ImGui::SetNextWindowBgAlpha(0.55F);
    ImGui::Begin(id, nullptr,
                 ImGuiWindowFlags_NoDecoration | ImGuiWindowFlags_NoInputs |
                     ImGuiWindowFlags_AlwaysAutoResize | ImGuiWindowFlags_NoFocusOnAppearing);
    ImGui::PushTextWrapPos(size.x * 0.6F);
    ImGui::TextUnformatted(text.c_str());
    ImGui::PopTextWrapPos();
    ImGui::End();
}

void lay_out_notices(const Readout& readout, const Tuning& tuning) {
    if (readout.feed.failure) {
        notice("##state", *readout.feed.failure, {0.5F, 0.5F});
    } else if (!readout.scene) {
        notice("##state", readout.link.description, {0.5F, 0.5F});
    } else if (!readout.link.connected) {
        notice("##state", readout.link.description, {0, 1});
    }
    if (readout.feed.manifest && !readout.feed.manifest->attribution.empty()) {
        notice("##credit", readout.feed.manifest->attribution, {1, 1});
    }
    if (tuning.split) notice("##split", "smoothing off | on   ", {0.5F, 0});
}

void lay_out_figures(const Readout& readout) {
    const engine::FeedState& feed = readout.feed;
    if (feed.manifest) {
        ImGui::TextWrapped(
            "%s", (feed.manifest->title.empty() ? feed.name : feed.manifest->title).c_str());
    }
    figure("Link", readout.link.description);
    figure("Received",
           size_text(readout.link.bytes_received) + (feed.view_complete ? ", view complete"
                                                     : feed.settled     ? ", no more to be had"
                                                                        : ", sharpening"));
    figure("Frame", fmt::format("{:.1f} ms, {:.2f} outside GL", readout.frame_ms, readout.own_ms));
    figure("Triangles", fmt::format("{} in {} calls", readout.triangles, readout.draw_calls));
    if (!readout.scene || !readout.view) return;

    const auto imagery =
        std::ranges::count(readout.scene->tiles, dataset::Kind::imagery,
                           [](const terrain::TileReport& tile) { return tile.key.kind; });
    figure("Tiles", fmt::format("{} imagery, {} heights", imagery,
                                std::ssize(readout.scene->tiles) - imagery));
    figure("Memory", fmt::format("{} video, {} RAM", size_text(readout.gpu_texture_bytes),
                                 size_text(readout.scene->work.ram_bytes + feed.ram_bytes)));
    if (feed.manifest && !feed.manifest->vertical_datum.empty())
        figure("Datum", feed.manifest->vertical_datum);
}

void lay_out_detail(const Readout& readout, Tuning& tuning) {
    terrain::Settings& settings = tuning.terrain;
    slider("Texel size", settings.texel_px, 0.5, 8, "%.2f px", logarithmic);
    hint("A finer level is taken when a texel would be larger than this on screen.");
    slider("Height error", settings.height_tolerance, 0.03, 8, "%.2f epsilon", logarithmic);
    hint("The tolerable RMS error of the heights. Epsilon is the error that spans a pixel.");
    slider("Mesh error", settings.mesh_error_px, 0.1, 16, "%.2f px", logarithmic);
    slider("Triangles", settings.max_triangles, 5, 3000, "%.0f thousand", logarithmic, 1e-3);
    hint("The mesh gets coarser rather than take more.");
    slider("Anisotropy", tuning.look.anisotropy, 1, 16, "%.0f");
    if (readout.driver.has_s3tc) choice("On the GPU", settings.gpu_format, {"DXT1", "RGBA"});
    slider("Video memory", settings.gpu_budget_bytes, 8, 4000, "%.0f MB", logarithmic, 1e-6);
    slider("RAM", settings.ram_budget_bytes, 64, 16'000, "%.0f MB", logarithmic, 1e-6);
}

void lay_out_streaming(const Readout& readout, Tuning& tuning) {
    slider("Bandwidth cap", tuning.shaping.bytes_per_s, 0, 100,
           tuning.shaping.bytes_per_s > 0 ? "%.2f Mbit/s" : "none", logarithmic, 8e-6);
    slider("Added delay", tuning.shaping.added_round_trip_s, 0, 1000, "%.0f ms", 0, 1e3);
    choice("Schedule", tuning.schedule,
           {"optimal", "constant ratio", "mesh first", "texture first"});
    hint("How bytes are shared between heights and imagery.");
    figure("Measured", fmt::format("{:.2f} Mbit/s, {:.0f} ms", readout.feed.bytes_per_s * 8e-6,
                                   readout.feed.round_trip_s * 1e3));
}

void lay_out_balance(const Readout& readout, Tuning& tuning) {
    ImGui::BeginDisabled(!readout.feed.balance.calibration);
    choice("Metric", tuning.metric, {"MSE", "Mannos-Sakrison", "Daly"});
    hint("What the picture's error is measured by. The two filters follow the eye's sensitivity.");
    ImGui::EndDisabled();
    draw_surface_plot(readout.feed);
}

void lay_out_seams(Tuning& tuning) {
    terrain::Settings& settings = tuning.terrain;
    choice("Layout", settings.layout, {"adaptive", "3x3"});
    if (settings.layout == terrain::Layout::three_by_three) {
        bool fixed = settings.levels.has_value();
        if (ImGui::Checkbox("Fix the levels", &fixed)) {
            settings.levels = fixed ? std::optional(std::array{0, 2, 4}) : std::nullopt;
        }
        if (settings.levels &&
            ImGui::SliderInt3("Levels", settings.levels->data(), 0, terrain::coarsest_level, "%d",
                              ImGuiSliderFlags_AlwaysClamp)) {
            std::ranges::sort(*settings.levels);
        }
    }
    terrain::MaskSettings& masks = settings.masks;
    choice("Smoothing", masks.smoothing, {"continuous", "paper", "off"});
    if (masks.smoothing == terrain::Smoothing::continuous) {
        choice("Mask shape", masks.shape, {"linear", "cubic", "quintic"});
        slider("Mask width", masks.width, 2, 50, "%.0f %% of a tile", 0, 100);
    } else if (masks.smoothing == terrain::Smoothing::paper) {
        slider("Core width", masks.core, 0, 95, "%.0f %% of a tile", 0, 100);
        slider("d_h", masks.d_high, 0, 4, "%.0f");
        hint(
            "In the 3x3 layout: how many of the centre tile's coarsest added levels are not "
            "masked.");
        slider("d_m", masks.d_middle, 0, 4, "%.0f");
        hint("The same for its four neighbours.");
    }
    ImGui::Checkbox("Fade and morph", &tuning.fades);
    ImGui::SameLine();
    ImGui::Checkbox("Split view", &tuning.split);
}

}  // namespace

void Panel::lay_out(const Readout& readout, Tuning& tuning) {
    traffic_.record(now_s(), readout.feed);
    lay_out_notices(readout, tuning);
    right_px_ = 0;
    if (!tuning.shows_panel) return;

    const float width = ImGui::GetFontSize() * 22;
    ImGui::SetNextWindowPos({8, 8}, ImGuiCond_FirstUseEver);
    ImGui::SetNextWindowSizeConstraints({width, 0}, {width, ImGui::GetIO().DisplaySize.y - 16});
    if (ImGui::Begin("Overfly", nullptr, ImGuiWindowFlags_AlwaysAutoResize)) {
        ImGui::PushItemWidth(width * 0.58F);
        if (ImGui::CollapsingHeader("Level of detail")) lay_out_detail(readout, tuning);
        if (ImGui::CollapsingHeader("Streaming")) {
            lay_out_streaming(readout, tuning);
            traffic_.draw();
        }
        tuning.shows_surface = ImGui::CollapsingHeader("Heights against imagery");
        if (tuning.shows_surface) lay_out_balance(readout, tuning);
        if (ImGui::CollapsingHeader("Seams")) lay_out_seams(tuning);
        if (ImGui::CollapsingHeader("Inspect")) lay_out_inspection(readout, tuning);
        if (ImGui::CollapsingHeader("Light")) lay_out_light(tuning.look, nullptr);
        ImGui::PopItemWidth();
        lay_out_figures(readout);
        ImGui::Separator();
        ImGui::TextDisabled("WASD, Q, E fly; Shift is faster; drag looks");
        ImGui::TextDisabled("wheel zooms; Home goes back; Tab hides this");
    }
    right_px_ = ImGui::GetWindowPos().x + width;
    ImGui::End();
}

void Panel::lay_out_inspection(const Readout& readout, Tuning& tuning) {
    ImGui::Checkbox("Wireframe", &tuning.look.wireframe);
    ImGui::SameLine();
    ImGui::Checkbox("Freeze the selection", &tuning.frozen);
    hint("Keeps this view's tiles and mesh, so that you can fly away and look at them.");
    if (!readout.scene) return;
    choice("Pyramid", inspected_, {"imagery", "heights"});
    slider("Map zoom", map_zoom_, 1, 256, "%.1f", logarithmic);
    draw_tile_map(*readout.scene, inspected_, map_zoom_);
    slider("Masks of level", mask_level_, 0, terrain::coarsest_level, "%.0f");
    hint(
        "The tile in the middle of the picture, and its eight neighbours. 0 is their finest "
        "level.");
    draw_masks(*readout.scene, inspected_, mask_level_);
}

}  // namespace overfly::ui
