#include "client/ui/tools/instruments.hpp"

#include <fmt/format.h>
#include <glm/geometric.hpp>
#include <glm/trigonometric.hpp>

#include "client/camera/globe.hpp"
#include "client/ui/tools/drawing.hpp"

namespace overfly::ui::tools {
namespace {

constexpr float compass_radius_em = 1.9F;
constexpr float longest_bar_em = 8;

/// At the ground in the middle of the picture or, where that is sky, lower down.
std::optional<double> metres_per_px(const Context& context) {
    const camera::View& view = context.view();
    for (const double share : {0.5, 0.75}) {
        const auto point = context.ground.pick(
            view.eye(), view.ray(view.lens().width_px / 2.0, view.lens().height_px * share));
        if (point) return glm::dot(*point - view.eye(), view.forward()) / view.lens().focal_px();
    }
    return std::nullopt;
}

void draw_scale_bar(const Context& context, const glm::dvec2& corner_px) {
    const std::optional<double> scale = metres_per_px(context);
    if (!scale || *scale < 1e-6) return;
    const navigation::ScaleBar bar =
        navigation::scale_bar(*scale, em(longest_bar_em), context.tuning.units);
    const glm::dvec2 tick(0, -em(0.4F));
    const glm::dvec2 end_px = corner_px + glm::dvec2(bar.length_px, 0);
    const std::array points{to_imgui(corner_px + tick), to_imgui(corner_px), to_imgui(end_px),
                            to_imgui(end_px + tick)};
    ImDrawList& list = *ImGui::GetBackgroundDrawList();
    list.AddPolyline(points.data(), points.size(), casing_colour, 0, em(0.3F));
    list.AddPolyline(points.data(), points.size(), IM_COL32_WHITE, 0, em(0.13F));
    draw_tag((corner_px + end_px) / 2.0 + glm::dvec2(0, em(0.3F)), bar.label);
}

/// That of the layer under the place, or else of the top one with heights. Null if none has any.
const std::string* datum_at(const Context& context, const geo::Place& place) {
    if (const auto elevation = context.elevation_at(place))
        return &elevation->layer->manifest->vertical_datum;
    for (const engine::LayerState& layer : context.state.layers) {
        if (layer.is_drawn() && layer.manifest->heights) return &layer.manifest->vertical_datum;
    }
    return nullptr;
}

/// On the same line, if it fits the window.
void add_word(const std::string& text, ImU32 colour, float gap_em) {
    const float end_px =
        ImGui::GetItemRectMax().x + em(gap_em) + ImGui::CalcTextSize(text.c_str()).x;
    if (end_px < ImGui::GetIO().DisplaySize.x - em(2 * margin_em)) ImGui::SameLine(0, em(gap_em));
    ImGui::TextColored(ImColor(colour), "%s", text.c_str());
}

}  // namespace

void lay_out_compass(const Context& context, const glm::dvec2& corner_px) {
    const float radius = std::round(em(compass_radius_em));
    ImGui::PushStyleVar(ImGuiStyleVar_WindowPadding, {0, 0});
    begin_overlay("compass", to_imgui(corner_px), {1, 1}, ImGuiWindowFlags_NoBackground);
    ImGui::PopStyleVar();
    const glm::dvec2 centre = from_imgui(ImGui::GetCursorScreenPos()) + glm::dvec2(radius);
    if (ImGui::InvisibleButton("north", {2 * radius, 2 * radius})) {
        context.editor.pause();
        context.navigator.face_north(context.ground);
    }
    const double heading_deg = context.view().pose().heading_deg;
    const auto at = [&](double bearing_deg, double share) {
        const double angle = glm::radians(bearing_deg - heading_deg);
        return centre + share * radius * glm::dvec2(std::sin(angle), -std::cos(angle));
    };
    ImDrawList& list = *ImGui::GetWindowDrawList();
    list.AddCircleFilled(
        to_imgui(centre), radius - 1,
        ImGui::GetColorU32(ImGui::IsItemHovered() ? ImGuiCol_PopupBg : ImGuiCol_WindowBg), 48);
    for (int bearing_deg = 45; bearing_deg < 360; bearing_deg += 45) {
        list.AddLine(to_imgui(at(bearing_deg, bearing_deg % 90 == 0 ? 0.64 : 0.75) - 0.5),
                     to_imgui(at(bearing_deg, 0.85) - 0.5), colours::dim, em(0.08F));
    }
    for (const auto& [bearing_deg, colour] : {std::pair{0, north_colour}, {180, colours::text}}) {
        list.AddTriangleFilled(to_imgui(at(bearing_deg, 0.44)),
                               to_imgui(at(bearing_deg + 90, 0.15)),
                               to_imgui(at(bearing_deg - 90, 0.15)), colour);
    }
    list.AddText(to_imgui(at(0, 0.7) - from_imgui(ImGui::CalcTextSize("N")) / 2.0 + 0.5),
                 colours::text, "N");
    hint(fmt::format("Heading {:.0f}°. Click to face north.",
                     camera::wrapped_heading_deg(std::round(heading_deg))));
    ImGui::End();
}

void lay_out_position(const Context& context, const glm::dvec2& corner_px) {
    ImGui::PushStyleVar(ImGuiStyleVar_WindowPadding, {std::round(em(0.6F)), std::round(em(0.3F))});
    begin_overlay("position", to_imgui(corner_px), {0, 1}, ImGuiWindowFlags_NoInputs);
    ImGui::PopStyleVar();
    ImGui::PushStyleVar(ImGuiStyleVar_ItemSpacing, {0, 0});
    const Input& input = context.input;
    const auto place = input.cursor_inside && !input.mouse_taken ? context.place_at(input.cursor_px)
                                                                 : std::nullopt;
    const geo::Place eye = context.navigator.pose().place;
    ImGui::TextDisabled(place ? "Ground" : "Camera");
    add_word(describe_place(context.ground.world, place.value_or(eye), context.tuning.notation),
             colours::text, 0.5F);
    const auto elevation = place ? context.elevation_at(*place) : std::nullopt;
    add_word(place && !elevation
                 ? "no height"
                 : navigation::describe_height(elevation ? elevation->height_m : eye.height_m,
                                               context.tuning.units),
             colours::text, 1);
    if (const std::string* datum = datum_at(context, place.value_or(eye)))
        add_word(datum->empty() ? "datum unknown" : fitted(*datum, em(10)), colours::dim, 0.4F);
    if (!place && context.ground.present(eye)) {
        const double clearance_m = eye.height_m - context.grounded(eye).height_m;
        add_word(navigation::describe_height(clearance_m, context.tuning.units,
                                             clearance_m < 100 ? 1 : 0) +
                     " above ground",
                 colours::dim, 1);
    }
    ImGui::PopStyleVar();
    const float height_px = ImGui::GetWindowHeight();
    ImGui::End();
    draw_scale_bar(context, corner_px + glm::dvec2(em(0.2F), -height_px - em(margin_em)));
}

void draw_pivot(const Context& context) {
    const std::optional<glm::dvec2> pivot_px = context.navigator.pivot_px();
    if (!pivot_px) return;
    ImDrawList& list = *ImGui::GetBackgroundDrawList();
    list.AddCircle(to_imgui(*pivot_px), em(0.7F), casing_colour, 32, em(0.3F));
    list.AddCircle(to_imgui(*pivot_px), em(0.7F), IM_COL32_WHITE, 32, em(0.13F));
    draw_dot(list, *pivot_px, em(0.12F), IM_COL32_WHITE);
}

}  // namespace overfly::ui::tools
