#include "client/ui/tools/measure_tool.hpp"

#include <glm/geometric.hpp>

#include "client/queries/exports.hpp"
#include "client/ui/tools/drawing.hpp"
#include "client/ui/tools/findings_card.hpp"
#include "common/text/text_file.hpp"

namespace overfly::ui::tools {
namespace {

using navigation::Marking;
using queries::Measurement;

constexpr float grab_em = 0.6F;
constexpr float drag_slack_em = 0.3F;
constexpr std::size_t measurement_rows_in_view = 4;
/// An outline from a file may have far more, which would hide it.
constexpr std::size_t most_dotted_corners = 300;

const char* prompt_for(const Marking& marking) {
    const bool is_first = marking.rings[0].empty();
    switch (marking.kind) {
        case Marking::Kind::line:
            return is_first ? "Click the ground where the line starts."
                            : "Click where it goes next.";
        case Marking::Kind::area:
            return "Click the corners of the area. Overlays can give one too.";
        default:
            return is_first ? "Click the ground where the eye is." : "Click the target.";
    }
}

}  // namespace

std::vector<Shortcut> MeasureTool::shortcuts() {
    return {{'m', "M", "Measure", Shortcut::Card::toggled},
            {keys::backspace, nullptr, nullptr, Shortcut::Card::must_be_open,
             [this](const Context&) { remove_last_corner(); }}};
}

void MeasureTool::on_open(const Context& context) {
    if (!selected_) start(context, Marking::Kind::line);
}

void MeasureTool::start(const Context& context, Marking::Kind kind) {
    context.measurements.all().remove_if([](const Measurement& each) { return !each.is_drawn(); });
    selected_ = &context.measurements.add({.kind = kind});
    held_corner_.reset();
}

void MeasureTool::step(const Context& context, bool open, camera::Steering& steering) {
    std::list<Measurement>& all = context.measurements.all();
    // One that has come from elsewhere is the one to look at.
    if (std::exchange(count_, all.size()) < all.size()) selected_ = &all.back();
    if (open) steering.flies_to_cursor = false;
    if (open && selected_ && follow_mouse(context)) steering.press.reset();
    const bool is_changing = open && (held_corner_ || ImGui::GetIO().WantTextInput);
    context.measurements.step(context.state, context.queries, is_changing ? selected_ : nullptr);
}

void MeasureTool::add_labels(const Context& context, std::vector<navigation::Label>& labels) {
    std::ranges::move(context.measurements.labels(context.tuning.units),
                      std::back_inserter(labels));
}

bool MeasureTool::follow_mouse(const Context& context) {
    const Input& input = context.input;
    std::vector<std::vector<geo::Place>>& rings = selected_->marking.rings;
    if (input.buttons_pressed[0] && !input.mouse_taken) {
        held_corner_.reset();
        for (std::size_t ring = 0; ring < rings.size(); ++ring) {
            for (std::size_t i = 0; i < rings[ring].size(); ++i) {
                const auto point_px = context.picture_point(rings[ring][i]);
                if (point_px && glm::distance(*point_px, input.cursor_px) < em(grab_em))
                    held_corner_.emplace(ring, i);
            }
        }
        was_held_ = held_corner_.has_value();
        pressed_px_ = input.cursor_px;
    }
    if (pressed_px_ && glm::distance(*pressed_px_, input.cursor_px) > em(drag_slack_em))
        pressed_px_.reset();
    const bool moves = held_corner_ && !pressed_px_ && input.drag_px[0] != glm::dvec2(0);
    if (const auto place = moves ? context.place_at(input.cursor_px) : std::nullopt)
        rings[held_corner_->first][held_corner_->second] = {place->east, place->north};
    if (!input.buttons[0]) held_corner_.reset();
    return held_corner_.has_value();
}

bool MeasureTool::on_click(const Context& context, bool open, const geo::Place& place) {
    if (!open || was_held_) return open;
    if (!selected_) start(context, Marking::Kind::line);
    Marking& marking = selected_->marking;
    std::vector<geo::Place>& corners = marking.rings.back();
    const bool is_full = marking.kind != Marking::Kind::line &&
                         marking.kind != Marking::Kind::area && selected_->is_drawn();
    (is_full ? corners.back() : corners.emplace_back()) = {place.east, place.north};
    return true;
}

void MeasureTool::remove_last_corner() {
    if (!selected_) return;
    std::vector<std::vector<geo::Place>>& rings = selected_->marking.rings;
    if (!rings.back().empty()) rings.back().pop_back();
    if (rings.back().empty() && rings.size() > 1) rings.pop_back();
    held_corner_.reset();
}

void MeasureTool::lay_out_card(const Context& context) {
    for (int index = 0; const char* name : {"Line", "Area", "Viewshed", "Sight"}) {
        const auto kind = static_cast<Marking::Kind>(index);
        if (line_button(name, index++, 4, true, selected_ && selected_->marking.kind == kind))
            start(context, kind);
        hint("Starts a new one.");
    }
    lay_out_list(context);
    if (selected_) lay_out_selected(context);
    if (ui::section("Export", open_section_)) lay_out_export(context);
}

void MeasureTool::lay_out_list(const Context& context) {
    std::list<Measurement>& all = context.measurements.all();
    if (all.size() < 2) return;
    const auto rows = static_cast<float>(std::min(all.size(), measurement_rows_in_view));
    ImGui::BeginChild("measurements", {0, rows * ImGui::GetFrameHeightWithSpacing()});
    const Measurement* unwanted = nullptr;
    for (Measurement& each : all) {
        ImGui::PushID(&each);
        if (short_row(each.marking.name, summary_of(each, context.tuning.units),
                      &each == selected_))
            selected_ = &each;
        if (cross_button("Delete this measurement.")) unwanted = &each;
        ImGui::PopID();
    }
    ImGui::EndChild();
    if (!unwanted) return;
    const bool was_selected = unwanted == selected_;
    all.remove_if([&](const Measurement& each) { return &each == unwanted; });
    if (was_selected) selected_ = &all.back();
    count_ = all.size();
}

void MeasureTool::lay_out_selected(const Context& context) {
    Marking& marking = selected_->marking;
    draw_corners(context);
    if (selected_->is_drawn()) {
        const Labelled labelled("Name");
        field("##", "", marking.name);
    } else {
        note(prompt_for(marking));
    }
    lay_out_findings(context, *selected_);
    if (marking.rings.size() > 1 && marking.rings.back().size() < 3)
        note("Click the corners of the hole.");

    const bool has_corners = !marking.rings[0].empty();
    const int count = marking.kind == Marking::Kind::area ? 3 : 2;
    if (line_button("Remove last", 0, count, has_corners)) remove_last_corner();
    hint("Or press Backspace. Drag a corner to move it.");
    if (line_button("Clear", 1, count, has_corners)) marking.rings.assign(1, {});
    if (count == 3 && line_button("Add a hole", 2, count, marking.rings.back().size() >= 3))
        marking.rings.emplace_back();
}

void MeasureTool::lay_out_export(const Context& context) {
    choice("What", export_, {"All, as GeoJSON", "This profile, as CSV", "All volumes, as CSV"});
    const auto content = [&] {
        if (export_ == Export::geojson) return measurements_geojson(context.measurements);
        if (export_ == Export::volumes)
            return areas_csv(context.measurements, context.tuning.units);
        if (!selected_) throw Error("Draw a line first.");
        return profile_csv(*selected_, context.site.world(), context.tuning.units);
    };
    files_[static_cast<int>(export_)].lay_out(
        context, "File", "Tables are in the units that Places sets, and GeoJSON is in metres.",
        "Write the file",
        [&](const std::filesystem::path& file) { text::write_atomically(file, content()); });
}

void MeasureTool::draw_corners(const Context& context) const {
    const Marking& marking = selected_->marking;
    for (const std::vector<geo::Place>& corners : marking.rings) {
        double along_m = 0;
        for (std::size_t i = 0; i < corners.size() && corners.size() <= most_dotted_corners; ++i) {
            if (i > 0)
                along_m += navigation::map_length_m(context.site.world(), {&corners[i - 1], 2});
            const auto point_px = context.picture_point(corners[i]);
            if (!point_px) continue;
            draw_dot(*ImGui::GetBackgroundDrawList(), *point_px, em(0.3F), IM_COL32_WHITE);
            // The last has the measurement's own label.
            if (marking.kind == Marking::Kind::line && i > 0 && i + 1 < corners.size())
                draw_tag(*point_px, navigation::describe_length(along_m, context.tuning.units));
        }
    }
}

}  // namespace overfly::ui::tools
