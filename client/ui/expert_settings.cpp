#include "client/ui/expert_settings.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "client/ui/look_section.hpp"
#include "client/ui/surface_plot.hpp"
#include "client/ui/tile_pictures.hpp"
#include "client/ui/widgets.hpp"
#include "common/base/clock.hpp"

namespace overfly::ui {
namespace {

constexpr ImGuiSliderFlags logarithmic = ImGuiSliderFlags_Logarithmic;

void lay_out_detail(const Readout& readout, terrain::Settings& settings) {
    slider("Texel size", settings.texel_px, 0.5, 8, "%.2f px", logarithmic);
    hint(
        "A finer level is taken when a texel would be larger than this on screen. Ctrl+click any "
        "slider to type its value.");
    slider("Height error", settings.height_tolerance, 0.03, 8, "%.3f ε", logarithmic);
    hint("The tolerable RMS error of the heights. ε is the error that spans a pixel.");
    slider("Mesh error", settings.mesh_error_px, 0.1, 16, "%.2f px", logarithmic);
    hint("How far the mesh may stray from the heights, on screen.");
    slider("Triangles", settings.max_triangles, 5, 3000, "%.0f thousand", logarithmic, 1e-3);
    hint("The mesh gets coarser rather than take more.");
    if (readout.driver.has_s3tc) {
        choice("On the GPU", settings.gpu_format, {"DXT1", "RGBA"});
        hint("How decoded JPEG 2000 is held. RGBA is exact, and takes eight times the memory.");
    }
    slider("Video memory", settings.gpu_budget_bytes, 8, 4000, "%.0f MB", logarithmic, 1e-6);
    hint("The budget for the ground's textures. Past it, coarser levels are drawn.");
    slider("RAM", settings.ram_budget_bytes, 64, 16'000, "%.0f MB", logarithmic, 1e-6);
    hint("The budget for tiles, compressed and decoded.");
}

void lay_out_streaming(const Readout& readout, Tuning& tuning) {
    slider("Bandwidth cap", tuning.shaping.bytes_per_s, 0, 100,
           tuning.shaping.bytes_per_s > 0 ? "%.2f Mbit/s" : "none", logarithmic, 8e-6);
    hint("Takes no more of the link than this.");
    slider("Added delay", tuning.shaping.added_round_trip_s, 0, 1000, "%.0f ms", 0, 1e3);
    hint("Lengthens each round trip, to show how a distant server feels.");
    choice("Schedule", tuning.schedule,
           {"optimal", "constant ratio", "mesh first", "texture first", "paper"});
    hint(
        "How bytes are shared between heights and imagery. The paper's follows the dataset's "
        "calibration, and keeps a constant ratio if there is none.");
    figure("Measured", fmt::format("{:.2f} Mbit/s, {:.0f} ms", readout.state.bytes_per_s * 8e-6,
                                   readout.state.round_trip_s * 1e3));
    hint("The link's rate and its round trip.");
}

void lay_out_balance(const Readout& readout, Tuning& tuning) {
    ImGui::BeginDisabled(!readout.state.balance.calibration);
    choice("Metric", tuning.metric, {"MSE", "Mannos-Sakrison", "Daly"});
    hint(
        "What the paper's schedule measures the picture's error by. The two filters follow the "
        "eye's sensitivity.");
    ImGui::EndDisabled();
    draw_surface_plot(readout.state);
}

void lay_out_levels(std::optional<std::array<int, 3>>& levels) {
    bool fixed = levels.has_value();
    if (toggle("Fix the levels", fixed))
        levels = fixed ? std::optional(std::array{0, 2, 4}) : std::nullopt;
    hint("Otherwise they follow the camera's height.");
    if (!levels) return;
    const std::array names{"Centre", "Sides", "Corners"};
    for (std::size_t i = 0; i < names.size(); ++i) {
        const int before = (*levels)[i];
        slider(names[i], (*levels)[i], 0, terrain::coarsest_level, "level %.0f");
        hint("0 is the finest. No tile is finer than one nearer the centre.");
        if ((*levels)[i] == before) continue;
        for (std::size_t j = 0; j < names.size(); ++j)
            (*levels)[j] =
                j < i ? std::min((*levels)[j], (*levels)[i]) : std::max((*levels)[j], (*levels)[i]);
    }
}

void lay_out_seams(Tuning& tuning) {
    terrain::Settings& settings = tuning.terrain;
    choice("Layout", settings.layout, {"adaptive", "3×3"});
    hint("Each tile at the level that the view needs, or nine tiles at three levels.");
    if (settings.layout == terrain::Layout::three_by_three) lay_out_levels(settings.levels);
    terrain::MaskSettings& masks = settings.masks;
    choice("Smoothing", masks.smoothing, {"continuous", "paper", "off"});
    hint("How a tile's detail fades toward a coarser neighbour.");
    if (masks.smoothing == terrain::Smoothing::continuous) {
        choice("Mask shape", masks.shape, {"linear", "cubic", "quintic"});
        hint("The curve along which it fades.");
        slider("Mask width", masks.width, 2, 50, "%.0f %% of a tile", 0, 100);
        hint("The distance over which it fades.");
    } else if (masks.smoothing == terrain::Smoothing::paper) {
        slider("Core width", masks.core, 0, 95, "%.0f %% of a tile", 0, 100);
        hint("The middle of a tile, which keeps all its detail.");
        slider("Centre keeps", masks.d_high, 0, 4, "%.0f levels");
        hint(
            "The paper's d_h: how many of the centre tile's coarsest added levels are not masked.");
        slider("Sides keep", masks.d_middle, 0, 4, "%.0f levels");
        hint("The paper's d_m: the same for its four neighbours.");
    }
    toggle("Fade and morph", tuning.fades);
    hint("New detail blends in, rather than pop.");
    toggle("Compare with no smoothing", tuning.split);
    hint("Splits the window.");
}

void lay_out_figures(const Readout& readout) {
    const engine::State& state = readout.state;
    const auto bytes = [](auto count) { return size_text(static_cast<double>(count)); };
    figure("Link", readout.state.link.description);
    figure("Received", bytes(readout.state.link.bytes_received));
    figure("Frame", fmt::format("{:.1f} ms, {:.2f} outside GL", readout.frame_ms, readout.own_ms));
    figure("Renderer", readout.driver.name);
    if (!readout.scene || !readout.plan) return;

    const auto tiles = [&](dataset::Kind kind) {
        return std::ranges::count(readout.scene->inspected.tiles, kind,
                                  [](const terrain::TileReport& tile) { return tile.key.kind; });
    };
    figure("Triangles",
           fmt::format("{} in {} calls", readout.plan->triangles, readout.plan->draw_calls));
    figure("Tiles",
           fmt::format("{} imagery, {} heights",
                       std::ssize(readout.scene->inspected.tiles) - tiles(dataset::Kind::heights),
                       tiles(dataset::Kind::heights)));
    figure("Video memory", bytes(readout.gpu_texture_bytes + readout.compared_gpu_texture_bytes));
    figure("RAM", bytes(readout.scene->work.ram_bytes + state.ram_bytes));
}

}  // namespace

void ExpertSettings::record(const Readout& readout) {
    traffic_.record(now_s(), readout.state);
}

void ExpertSettings::lay_out(const Readout& readout, Tuning& tuning) {
    const auto part = [&](const char* label, const auto& content) {
        ImGui::Indent(em(0.75F));
        const bool unfolded = section(label, open_);
        ImGui::Unindent(em(0.75F));
        if (!unfolded) return;
        content();
        ImGui::Separator();
    };
    part("Level of detail", [&] { lay_out_detail(readout, tuning.terrain); });
    part("Picture quality",
         [&] { lay_out_quality(tuning.look, readout.driver, readout.governor); });
    part("Streaming", [&] {
        lay_out_streaming(readout, tuning);
        traffic_.draw();
    });
    part("Heights against imagery", [&] {
        tuning.shows_surface = true;
        lay_out_balance(readout, tuning);
    });
    part("Seams", [&] { lay_out_seams(tuning); });
    part("Inspect", [&] { lay_out_inspection(readout, tuning); });
    part("Figures", [&] { lay_out_figures(readout); });
}

void ExpertSettings::lay_out_inspection(const Readout& readout, Tuning& tuning) {
    toggle("Wireframe", tuning.look.wireframe);
    hint("Shows the mesh's triangles.");
    toggle("Freeze the selection", tuning.frozen);
    hint("Keeps this view's tiles and mesh, so that you can fly away and look at them.");
    if (!readout.scene) return;
    choice("Pyramid", inspected_, {"imagery", "heights"});
    hint("Whose tiles and masks are shown below.");
    slider("Map zoom", map_zoom_, 1, 256, "%.1f×", logarithmic);
    hint("The map shows each tile in the colour of its level, and the camera as a dot.");
    draw_tile_map(*readout.scene, inspected_, map_zoom_);
    slider("Masks of", mask_level_, 0, terrain::coarsest_level, "level %.0f");
    hint(
        "The tile in the middle of the picture, and its eight neighbours. 0 is their finest "
        "level.");
    draw_masks(*readout.scene, inspected_, mask_level_);
}

}  // namespace overfly::ui
