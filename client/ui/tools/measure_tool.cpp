#include "client/ui/tools/measure_tool.hpp"

#include <fmt/format.h>
#include <glm/geometric.hpp>

#include "client/navigation/wording.hpp"
#include "client/ui/tools/drawing.hpp"
#include "client/ui/tools/profile_plot.hpp"

namespace overfly::ui::tools {
namespace {

using navigation::describe_length;
using navigation::Measurement;

constexpr float click_slack_em = 0.3F;
constexpr float grab_em = 0.6F;
constexpr Rgba measuring_colour{255, 224, 70, 255};

}  // namespace

std::vector<Shortcut> MeasureTool::shortcuts() {
    return {{'m', "M", "Measure", Shortcut::Card::toggled},
            {keys::backspace, nullptr, nullptr, Shortcut::Card::must_be_open,
             [this](const Context& context) { remove_last_corner(context); }}};
}

void MeasureTool::step(const Context& context, bool open, camera::Steering& steering) {
    // The samples hold places on the grid, which a new version of the dataset may have moved.
    if (std::exchange(measured_on_, context.state.manifest) != context.state.manifest)
        set_corners(context, std::exchange(measurement_, {}).corners());
    if (!open) return;
    steering.flies_to_cursor = false;
    if (follow_mouse(context)) steering.press.reset();
}

std::vector<tracks::Line> MeasureTool::lines(bool open) const {
    if (!open || !line_) return {};
    return {{line_, measuring_colour}};
}

bool MeasureTool::follow_mouse(const Context& context) {
    const Input& input = context.input;
    std::vector<geo::Place> corners = measurement_.corners();
    if (input.buttons_pressed[0] && !input.mouse_taken) {
        pressed_px_ = input.cursor_px;
        held_corner_.reset();
        for (std::size_t i = 0; i < corners.size(); ++i) {
            const auto point_px = context.picture_point(corners[i]);
            if (point_px && glm::distance(*point_px, input.cursor_px) < em(grab_em))
                held_corner_ = i;
        }
    }
    if (pressed_px_ && glm::distance(*pressed_px_, input.cursor_px) > em(click_slack_em))
        pressed_px_.reset();

    const bool moves = held_corner_ && !pressed_px_ && input.drag_px[0] != glm::dvec2(0);
    const bool adds = !held_corner_ && pressed_px_ && input.buttons_released[0];
    if (const auto place = moves || adds ? context.place_at(input.cursor_px) : std::nullopt) {
        (moves ? corners[*held_corner_] : corners.emplace_back()) = *place;
        set_corners(context, std::move(corners));
    }
    if (!input.buttons[0]) {
        pressed_px_.reset();
        held_corner_.reset();
    }
    return held_corner_.has_value();
}

void MeasureTool::remove_last_corner(const Context& context) {
    std::vector<geo::Place> corners = measurement_.corners();
    if (!corners.empty()) corners.pop_back();
    held_corner_.reset();
    set_corners(context, std::move(corners));
}

void MeasureTool::set_corners(const Context& context, std::vector<geo::Place> corners) {
    measurement_.set_corners(std::move(corners), context.site);
    refined_with_.reset();
    // Every eighth sample follows the geodesic closely enough.
    tracks::Path path;
    for (const Measurement::Sample& sample : measurement_.profile()) {
        if (sample.is_corner || (&sample - measurement_.profile().data()) % 8 == 0)
            path.push_back({sample.place.east, sample.place.north});
    }
    line_ = path.size() < 2 ? nullptr
                            : std::make_shared<tracks::Track>(tracks::Track{"", {std::move(path)}});
}

void MeasureTool::lay_out_card(const Context& context) {
    if (context.scene && context.scene->manifest == measured_on_ &&
        refined_with_.lock() != context.scene->mesh->layers) {
        refined_with_ = context.scene->mesh->layers;
        measurement_.refine(*context.scene->mesh->layers);
    }
    draw_corners(context);
    const std::size_t count = measurement_.corners().size();
    if (count < 2) {
        note(count == 0 ? "Click the ground where the line starts." : "Click where it goes next.");
    } else {
        lay_out_totals();
        if (const Measurement::Sample* pointed = plot_profile(measurement_)) {
            if (const auto point_px = context.picture_point(pointed->place))
                draw_dot(*ImGui::GetBackgroundDrawList(), *point_px, em(0.35F), colours::accent);
        }
        const Measurement::Totals& totals = measurement_.totals();
        if (totals.without_heights_m > 0)
            note(describe_length(totals.without_heights_m) + " of the line has no heights.");
        if (totals.coarse_spacing_m) {
            note(fmt::format("Some heights are still {:.3g} m apart. Fly closer for finer ones.",
                             *totals.coarse_spacing_m));
        }
    }
    if (line_button("Remove last", 0, 2, count > 0)) remove_last_corner(context);
    hint("Or press Backspace. Drag a corner to move it.");
    if (line_button("Clear", 1, 2, count > 0)) set_corners(context, {});
}

void MeasureTool::lay_out_totals() const {
    const Measurement::Totals& totals = measurement_.totals();
    figure("On the map", describe_length(totals.map_m));
    hint("Level, along the ellipsoid.");
    if (totals.lowest_m <= totals.highest_m) {
        figure("On the ground", describe_length(totals.ground_m));
        hint("Up and down every slope, in steps of " + describe_length(totals.sample_step_m) + ".");
        figure("Up and down",
               fmt::format("+{:.1f} m, -{:.1f} m", totals.climb_m, totals.descent_m));
    }
    if (totals.straight_m) {
        figure("End to end",
               fmt::format("{}, {:+.1f} m", describe_length(*totals.straight_m), *totals.rise_m));
        hint(
            "Straight through the air from the first corner to the last, and how much higher that "
            "one lies.");
    }
    figure("Bearing", fmt::format("{:.1f}°", totals.bearing_deg));
    hint("From the first corner to the last, clockwise from true north.");
}

void MeasureTool::draw_corners(const Context& context) const {
    for (const Measurement::Sample& sample : measurement_.profile()) {
        const auto point_px = sample.is_corner ? context.picture_point(sample.place) : std::nullopt;
        if (!point_px) continue;
        draw_dot(*ImGui::GetBackgroundDrawList(), *point_px, em(0.3F), IM_COL32_WHITE);
        if (sample.along_m > 0) draw_tag(*point_px, describe_length(sample.along_m));
    }
}

}  // namespace overfly::ui::tools
