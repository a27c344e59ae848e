#include "client/ui/surface_plot.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "client/ui/widgets.hpp"

namespace overfly::ui {
namespace {

using multiplexing::last_cut;
using multiplexing::Node;
using multiplexing::Surface;

constexpr int imagery = static_cast<int>(dataset::Kind::imagery);
constexpr int heights = static_cast<int>(dataset::Kind::heights);
constexpr double colour_range_db = 25;
constexpr int curve_points = 48;
constexpr ImU32 best_colour = IM_COL32(255, 255, 255, 255);
constexpr ImU32 steepest_colour = IM_COL32(110, 235, 150, 255);
constexpr ImU32 cubic_colour = IM_COL32(120, 200, 255, 255);
constexpr ImU32 now_colour = IM_COL32(255, 225, 70, 255);

/// Imagery runs to the right and heights upward, each as the cube root of its share, so that the
/// first bytes have room.
struct Frame {
    const Surface& surface;
    ImVec2 corner;
    ImVec2 size;

    ImVec2 at_shares(double of_heights, double of_imagery) const {
        const auto along = [](double share) {
            return static_cast<float>(std::cbrt(std::clamp(share, 0.0, 1.0)));
        };
        return {corner.x + size.x * along(of_imagery), corner.y + size.y * (1 - along(of_heights))};
    }
    ImVec2 at_bytes(double of_heights, double of_imagery) const {
        return at_shares(of_heights / std::max(surface.height_bytes.back(), 1.0),
                         of_imagery / std::max(surface.imagery_bytes.back(), 1.0));
    }
    ImVec2 at(Node node) const {
        return at_bytes(surface.height_bytes[node.heights], surface.imagery_bytes[node.imagery]);
    }
};

/// From dark blue for no error, through purple, to orange for `worst`.
ImU32 colour_of(double distortion, double worst) {
    const double db = 10 * std::log10(std::max(distortion, 1e-9) / std::max(worst, 1e-6));
    const auto heat = static_cast<float>(std::clamp(1 + db / colour_range_db, 0.0, 1.0));
    return ImColor(0.05F + 0.85F * heat, 0.07F + 0.38F * heat * heat * heat,
                   0.2F + heat * (1 - 1.1F * heat));
}

void draw_cells(ImDrawList& list, const Frame& frame) {
    const auto colour = [&](int i, int j) {
        return colour_of(frame.surface.at({i, j}), frame.surface.at({}));
    };
    for (int i = 0; i < last_cut; ++i) {
        for (int j = 0; j < last_cut; ++j) {
            list.AddRectFilledMultiColor(frame.at({i + 1, j}), frame.at({i, j + 1}),
                                         colour(i + 1, j), colour(i + 1, j + 1), colour(i, j + 1),
                                         colour(i, j));
        }
    }
}

void draw_path(ImDrawList& list, const Frame& frame, const multiplexing::Path& path, ImU32 colour,
               float thickness) {
    for (const Node node : path) list.PathLineTo(frame.at(node));
    list.PathStroke(colour, 0, thickness);
}

void draw_cubic(ImDrawList& list, const Frame& frame, const multiplexing::ShareCurve& curve) {
    const double total = frame.surface.bytes({last_cut, last_cut});
    for (int i = 0; i <= curve_points; ++i) {
        const double progress = std::pow(1.0 * i / curve_points, 3);
        const double share = curve.at(progress);
        list.PathLineTo(frame.at_bytes(share * progress * total, (1 - share) * progress * total));
    }
    list.PathStroke(cubic_colour, 0, 1.5F);
}

double share_of(std::uint64_t part, std::uint64_t rest) {
    return rest == 0 ? 1 : static_cast<double>(part) / static_cast<double>(part + rest);
}

void draw_surface(const engine::State& state, const multiplexing::ShareCurve& curve) {
    const engine::Balance& balance = state.balance;
    const Surface surface = balance.calibration->surface(balance.blend, balance.criterion);
    const float margin = ImGui::GetFontSize() / 2;
    const ImVec2 corner = ImGui::GetCursorScreenPos();
    const ImVec2 size(ImGui::GetContentRegionAvail().x, ImGui::GetFontSize() * 13);
    ImGui::Dummy(size);
    hint(
        "The picture's error for each mix of heights and imagery, as measured on typical ground "
        "from this direction and distance: orange is the worst, and dark blue 25 dB less. Each "
        "axis is the cube root of the share of the view's bytes.");
    const Frame frame{surface,
                      {corner.x + margin, corner.y + margin},
                      {size.x - 2 * margin, size.y - 2 * margin}};
    ImDrawList& list = *ImGui::GetWindowDrawList();
    list.AddRectFilled(corner, {corner.x + size.x, corner.y + size.y}, colours::well);
    draw_cells(list, frame);
    draw_path(list, frame, best_path(surface), best_colour, 4);
    draw_path(list, frame, steepest_path(surface), steepest_colour, 1.5F);
    draw_cubic(list, frame, curve);
    const auto progress = [&](int kind) {
        return share_of(state.held_bytes[kind], state.outstanding_bytes[kind]);
    };
    list.AddCircleFilled(frame.at_shares(progress(heights), progress(imagery)), margin * 0.8F,
                         now_colour);
    const ImU32 ink = ImGui::GetColorU32(ImGuiCol_Text);
    list.AddText({frame.corner.x + 2, frame.corner.y}, ink, "↑ heights");
    const ImVec2 label = ImGui::CalcTextSize("imagery →");
    list.AddText(
        {frame.corner.x + frame.size.x - label.x - 2, frame.corner.y + frame.size.y - label.y}, ink,
        "imagery →");

    for (const auto& [colour, name] : {std::pair{best_colour, "best path"},
                                       {steepest_colour, "steepest"},
                                       {cubic_colour, "cubic"}}) {
        ImGui::TextColored(ImColor(colour), "%s", name);
        ImGui::SameLine();
    }
    ImGui::TextColored(ImColor(now_colour), "now");
}

}  // namespace

void draw_surface_plot(const engine::State& state) {
    const engine::Balance& balance = state.balance;
    if (!state.calibration_failure.empty()) paragraph(state.calibration_failure, colours::warning);
    if (!balance.calibration) {
        const bool calibrated = state.manifest && state.manifest->calibration_bytes > 0;
        note(calibrated ? "The calibration has not arrived."
                        : "The paper's schedule needs a dataset that has been through overfly "
                          "--calibrate.");
        return;
    }
    const multiplexing::ShareCurve curve =
        balance.calibration->share(balance.blend, balance.criterion);
    if (balance.calibration->has_surfaces) draw_surface(state, curve);
    const stream::Spent& held = state.held_bytes;
    const double progress =
        share_of(held[0] + held[1], state.outstanding_bytes[0] + state.outstanding_bytes[1]);
    figure("Heights' share",
           fmt::format("{:.0f} %, by the cubic {:.0f} %",
                       100 * share_of(held[heights], held[imagery]), 100 * curve.at(progress)));
}

}  // namespace overfly::ui
