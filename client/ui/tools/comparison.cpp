#include "client/ui/tools/comparison.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "client/desktop/tokens.hpp"
#include "client/terrain/picking.hpp"
#include "client/ui/tools/drawing.hpp"

namespace overfly::ui::tools {
namespace {

using engine::Comparison;

constexpr float divider_grab_em = 0.7F;
constexpr float key_width_em = 17;

bool compares(const Context& context, Comparison comparison) {
    return context.layers.stacking.comparison == comparison && context.state.top_two().size() == 2;
}

void draw_colour_bar(const terrain::DifferenceScale& scale) {
    const ImVec2 corner = ImGui::GetCursorScreenPos();
    const ImVec2 size(std::round(em(key_width_em)), std::round(em(0.7F)));
    ImGui::Dummy(size);
    for (float x = 0; x < size.x; ++x) {
        const double change_m = scale.range_m * (2 * (x + 0.5) / size.x - 1);
        const Rgba colour = scale.colour(change_m);
        ImGui::GetWindowDrawList()->AddRectFilled(
            {corner.x + x, corner.y}, {corner.x + x + 1, corner.y + size.y},
            std::abs(change_m) < scale.threshold_m ? colours::well
                                                   : IM_COL32(colour.r, colour.g, colour.b, 255));
    }
}

/// Nothing unless both layers have heights there.
std::optional<double> change_at(const Context& context, const geo::Place& place) {
    const auto top = context.state.top_two();
    const terrain::LayerStack& stack = *context.scene->mesh->layers;
    std::array<double, 2> heights_m{};
    for (const int i : {0, 1}) {
        const terrain::Layer* layer = stack.find(top[i]->choice.id);
        const auto elevation =
            layer ? elevation_at(*layer, point_below(context.site, place)) : std::nullopt;
        if (!elevation) return std::nullopt;
        heights_m[i] = elevation->height_m;
    }
    return heights_m[0] - heights_m[1];
}

}  // namespace

void ComparisonCard::lay_out(const Context& context) {
    const auto top = context.state.top_two();
    if (top.size() < 2) return;
    engine::Stacking& stacking = context.layers.stacking;
    heading("Compare the top two");
    for (int index = 0; const char* name : {"Off", "Swipe", "Difference"}) {
        const auto comparison = static_cast<Comparison>(index);
        if (line_button(name, index++, 3, true, stacking.comparison == comparison))
            stacking.comparison = comparison;
    }
    if (stacking.comparison != Comparison::difference) return;
    for (const engine::LayerState* layer : top) {
        if (!layer->manifest->heights)
            return paragraph(layer->title() + " has no heights.", colours::warning);
    }
    if (!context.scene || !context.scene->difference) return;
    const terrain::DifferenceScale& scale = *context.scene->difference;
    double threshold_m = stacking.threshold_m.value_or(scale.threshold_m);
    const navigation::Unit unit = navigation::length_unit(context.tuning.units);
    if (slider("Threshold", threshold_m, 0, unit.per_m * scale.range_m,
               fmt::format("%.2f {}", unit.symbol).c_str(), 0, unit.per_m)) {
        stacking.threshold_m = threshold_m;
    }
    hint("Smaller changes get no colour.");
    lay_out_export(context);
}

void ComparisonCard::lay_out_export(const Context& context) {
    if (export_) return note("Writing the GeoTIFF…");
    file_.lay_out(
        context, "GeoTIFF", "The difference of the finest heights, in metres.",
        "Export the difference", [&](const std::filesystem::path& file) {
            const auto top = context.state.top_two();
            std::vector<std::string> paths;
            for (const engine::LayerState* layer : top) {
                const std::string& source = context.layers.entry(layer->choice.id).source.source;
                if (!desktop::origin_of(source).empty()) {
                    throw Error(
                        "{} is on a server, which does not send the coordinate system that a "
                        "GeoTIFF needs. Run overfly-data difference on the two files.",
                        layer->title());
                }
                paths.push_back(std::filesystem::absolute(source));
            }
            export_.emplace(std::vector<std::string>{
                "difference", paths[0], "--base", paths[1], "-o", file,
                fmt::format("--offset={}", top[0]->choice.offset_m - top[1]->choice.offset_m)});
            exported_ = file;
        });
}

void ComparisonCard::step(const Context& context) {
    bool is_done = false;
    if (!export_ || (context.attempt([&] { is_done = export_->is_done(); }) && !is_done)) return;
    export_.reset();
    if (is_done) context.notices.tell("Saved " + exported_.string());
}

bool Divider::follow_mouse(const Context& context) {
    const Input& input = context.input;
    const double width_px = context.view().lens().width_px;
    is_pointed_at_ =
        compares(context, Comparison::swipe) && !input.mouse_taken && input.cursor_inside &&
        std::abs(input.cursor_px.x - context.layers.divider * width_px) < em(divider_grab_em);
    is_held_ = (is_held_ && input.buttons[0]) || (is_pointed_at_ && input.buttons_pressed[0]);
    if (is_held_) context.layers.divider = std::clamp(input.cursor_px.x / width_px, 0.01, 0.99);
    return is_held_;
}

void Divider::draw(const Context& context) const {
    if (!compares(context, Comparison::swipe)) return;
    const camera::Lens& lens = context.view().lens();
    const glm::dvec2 knob_px(std::floor(context.layers.divider * lens.width_px),
                             lens.height_px / 2.0);
    ImDrawList& list = *ImGui::GetBackgroundDrawList();
    list.AddRectFilled(to_imgui({knob_px.x - 1, 0}), to_imgui({knob_px.x + 1, lens.height_px}),
                       IM_COL32_WHITE);
    draw_dot(list, knob_px, em(0.75F),
             is_held_ || is_pointed_at_ ? colours::accent : IM_COL32_WHITE);
    const auto top = context.state.top_two();
    for (const double side : {-1, 1}) {
        const auto at = [&](double x_em, double y_em) {
            return to_imgui(knob_px + 1.0 * em(1) * glm::dvec2(side * x_em, side * y_em));
        };
        list.AddTriangleFilled(at(0.55, 0), at(0.17, 0.3), at(0.17, -0.3), casing_colour);
        const std::string title = fitted(top[side < 0 ? 1 : 0]->title(), em(14));
        const double offset_px = ImGui::CalcTextSize(title.c_str()).x / 2 + em(0.8F);
        draw_tag(knob_px + glm::dvec2(side * offset_px, -em(0.6F)), title);
    }
}

void lay_out_difference_key(const Context& context) {
    if (!compares(context, Comparison::difference) || !context.scene || !context.scene->difference)
        return;
    const terrain::DifferenceScale& scale = *context.scene->difference;
    const navigation::Units units = context.tuning.units;
    const ImVec2 display = ImGui::GetIO().DisplaySize;
    begin_overlay("difference", {(display.x + context.left_px) / 2, display.y - em(5)}, {0.5F, 1},
                  ImGuiWindowFlags_NoInputs);
    const auto top = context.state.top_two();
    ImGui::TextUnformatted((fitted(top[0]->title(), em(key_width_em / 2 - 1.5F)) + " minus " +
                            fitted(top[1]->title(), em(key_width_em / 2 - 1.5F)))
                               .c_str());
    draw_colour_bar(scale);
    const float left_px = ImGui::GetCursorPosX();
    const std::string lower = navigation::describe_height(-scale.range_m, units) + " lower";
    const std::string higher = navigation::describe_rise(scale.range_m, units) + " higher";
    ImGui::TextDisabled("%s", lower.c_str());
    ImGui::SameLine(left_px + em(key_width_em) - ImGui::CalcTextSize(higher.c_str()).x);
    ImGui::TextDisabled("%s", higher.c_str());
    ImGui::End();

    const Input& input = context.input;
    const auto place = input.cursor_inside && !input.mouse_taken ? context.place_at(input.cursor_px)
                                                                 : std::nullopt;
    if (const auto change_m = place ? change_at(context, *place) : std::nullopt)
        draw_tag(input.cursor_px, navigation::describe_rise(*change_m, units, /*decimals=*/2));
}

}  // namespace overfly::ui::tools
