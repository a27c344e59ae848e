#include "client/ui/tools/profile_plot.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "client/ui/tools/drawing.hpp"

namespace overfly::ui::tools {
namespace {

using Sample = navigation::Profile::Sample;

constexpr float height_em = 7;
/// Room for the labels above and below the curve.
constexpr float inset_em = 1.4F;
constexpr ImU32 fill_colour = IM_COL32(34, 68, 102, 255);

/// Maps samples to the picture.
struct Axes {
    glm::dvec2 corner_px;
    glm::dvec2 size_px;
    double length_m;
    double lowest_m;
    double range_m;

    glm::dvec2 point(const Sample& sample) const {
        const double share = (sample.place.height_m - lowest_m) / range_m;
        return corner_px + glm::dvec2(size_px.x * sample.along_m / length_m,
                                      std::lerp(size_px.y - em(inset_em), em(inset_em), share));
    }
};

void draw_curve(ImDrawList& list, const Axes& axes, const std::vector<Sample>& profile) {
    const double bottom_px = axes.corner_px.y + axes.size_px.y;
    std::vector<ImVec2> run;
    const auto end_run = [&] {
        const ImDrawListFlags flags = list.Flags;
        // Smoothed edges would show as stripes between the columns.
        list.Flags &= ~ImDrawListFlags_AntiAliasedFill;
        for (std::size_t i = 1; i < run.size(); ++i) {
            list.AddQuadFilled(run[i - 1], run[i], to_imgui({run[i].x, bottom_px}),
                               to_imgui({run[i - 1].x, bottom_px}), fill_colour);
        }
        list.Flags = flags;
        list.AddPolyline(run.data(), static_cast<int>(run.size()), colours::accent, 0, em(0.11F));
        run.clear();
    };
    for (const Sample& sample : profile) {
        const ImVec2 point = to_imgui(axes.point(sample));
        if (!sample.has_height()) {
            end_run();
        } else if (run.empty() || sample.is_corner ||
                   std::hypot(point.x - run.back().x, point.y - run.back().y) >= 1.5F) {
            run.push_back(point);
        }
    }
    end_run();
    for (const Sample& sample : profile) {
        if (sample.is_corner && sample.has_height())
            draw_dot(list, axes.point(sample), em(0.16F), IM_COL32_WHITE);
    }
}

}  // namespace

const Sample* plot_profile(const navigation::Profile& line,
                           const navigation::Profile::Totals& totals, navigation::Units units) {
    const std::vector<Sample>& profile = line.samples();
    if (totals.lowest_m > totals.highest_m || totals.map_m <= 0) return nullptr;
    const Axes axes{from_imgui(ImGui::GetCursorScreenPos()),
                    {std::max(ImGui::GetContentRegionAvail().x, 1.0F), em(height_em)},
                    totals.map_m,
                    totals.lowest_m,
                    // Level ground is drawn level, and not as its rounding magnified.
                    std::max(totals.highest_m - totals.lowest_m, 0.005 * totals.map_m)};
    ImGui::InvisibleButton("profile", to_imgui(axes.size_px));
    ImDrawList& list = *ImGui::GetWindowDrawList();
    list.AddRectFilled(ImGui::GetItemRectMin(), ImGui::GetItemRectMax(), colours::well);
    draw_curve(list, axes, profile);

    const auto label = [&](const std::string& text, const glm::dvec2& anchor, ImU32 colour) {
        const glm::dvec2 padding(em(0.4F), em(0.2F));
        const glm::dvec2 room =
            axes.size_px - 2.0 * padding - from_imgui(ImGui::CalcTextSize(text.c_str()));
        list.AddText(to_imgui(axes.corner_px + padding + anchor * room), colour, text.c_str());
    };
    label(navigation::describe_height(totals.highest_m, units), {0, 0}, colours::dim);
    label(navigation::describe_height(totals.lowest_m, units), {0, 1}, colours::dim);
    if (!ImGui::IsItemHovered()) return nullptr;

    const double along_m =
        (ImGui::GetMousePos().x - axes.corner_px.x) / axes.size_px.x * totals.map_m;
    const Sample& pointed = *std::min(
        std::ranges::lower_bound(profile, along_m, {}, &Sample::along_m), profile.end() - 1);
    if (!pointed.has_height()) return nullptr;
    draw_dot(list, axes.point(pointed), em(0.25F), colours::accent);
    label(fmt::format("{} at {}", navigation::describe_height(pointed.place.height_m, units),
                      navigation::describe_length(pointed.along_m, units)),
          {1, 0}, colours::text);
    return &pointed;
}

}  // namespace overfly::ui::tools
