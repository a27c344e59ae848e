#include "client/ui/tools/overlays_tool.hpp"

#include <algorithm>

#include <fmt/format.h>
#include <glm/geometric.hpp>

#include "client/camera/globe.hpp"
#include "client/film/track_flight.hpp"
#include "client/navigation/track_lines.hpp"
#include "client/ui/lettering.hpp"
#include "client/ui/tools/drawing.hpp"

namespace overfly::ui::tools {
namespace {

constexpr int rows_in_view = 8;
constexpr double least_framed_pixels = 300;
constexpr float pick_reach_em = 0.5F;
constexpr float attributes_em = 18;
constexpr std::size_t longest_attribute = 2000;
constexpr std::size_t most_measured_polygons = 500;

void fly_to_lines(const Context& context, const std::vector<tracks::Line>& lines) {
    const geo::World& world = context.ground.world;
    std::vector<geo::Place> places;
    for (const tracks::Line& line : lines)
        std::ranges::move(navigation::places_of(*line.track), std::back_inserter(places));
    const auto farthest_from = [&](const geo::Place& start) {
        return std::ranges::max(places, {}, [&](const geo::Place& place) {
            return camera::rough_distance_m(world, start, place);
        });
    };
    const geo::Place one_end = farthest_from(places.front());
    const geo::Place middle = camera::place_between(world, one_end, farthest_from(one_end), 0.5);
    const double radius_m = camera::rough_distance_m(world, middle, farthest_from(middle));
    const camera::Lens& lens = context.view().lens();
    const double free_px = std::min(lens.width_px - 2.0 * context.left_px, 1.0 * lens.height_px);
    const double distance_m =
        std::max(2 * radius_m * lens.focal_px() / std::max(free_px, lens.height_px / 2.0),
                 least_framed_pixels * context.pixel_m(middle));
    context.editor.pause();
    context.navigator.fly_to_see(context.grounded(middle), distance_m, context.ground);
}

void measure_polygons(const Context& context, const std::vector<tracks::Line>& lines) {
    std::vector<navigation::Marking> markings;
    for (const tracks::Line& line : lines) {
        const tracks::Track& track = *line.track;
        for (const auto& [first, count] : track.polygons) {
            navigation::Marking& marking = markings.emplace_back(navigation::Marking{
                .kind = navigation::Marking::Kind::area, .name = track.name, .rings = {}});
            for (int ring = first; ring < first + count; ++ring) {
                marking.rings.push_back(navigation::places_of({"", {track.paths[ring]}}));
                marking.rings.back().pop_back();
            }
        }
    }
    if (markings.size() > most_measured_polygons) {
        return context.notices.warn(fmt::format(
            "That is {} polygons. Click one to measure it, or use overfly-data volume for all.",
            markings.size()));
    }
    for (navigation::Marking& marking : markings) {
        marking.shades = markings.size() <= navigation::most_separate_tracks / 2;
        context.measurements.add(std::move(marking));
    }
    context.notices.tell("The figures are under Measure.");
}

}  // namespace

bool OverlaysTool::open_file(const OverlayFile& file, const Context& context) {
    if (file.kind != OverlayFile::Kind::tracks) return false;
    tracks::Grounds grounds;
    for (const engine::LayerState& layer : context.state.layers) {
        if (layer.manifest) grounds.push_back(&context.site_of(layer));
    }
    std::vector<std::string> remarks;
    const geo::World& world = context.ground.world;
    const std::vector<tracks::Line> lines =
        navigation::lines_for(read_overlay(file.path, world, grounds, remarks), added_);
    for (const std::string& remark : remarks) context.notices.warn(remark);

    const std::string file_name = file.path.filename();
    selected_ = static_cast<int>(entries_.size());
    const auto add = [&](const std::vector<tracks::Line>& own, const std::string& name) {
        const bool is_track = own.size() == 1;
        entries_.push_back({own, navigation::labels_of(own), name,
                            is_track ? navigation::length_of_m(*own[0].track, world) : 0,
                            absolute(file.path)});
        ++added_;
    };
    if (lines.size() > navigation::most_separate_tracks) {
        add(lines, file_name);
        return true;
    }
    for (std::size_t i = 0; i < lines.size(); ++i) {
        const std::string& name = lines[i].track->name;
        add({lines[i]}, !name.empty()       ? name
                        : lines.size() == 1 ? file_name
                                            : fmt::format("{} {}", file_name, i + 1));
    }
    // The first that can be flown along, if there is one.
    const auto line = std::find_if(entries_.begin() + selected_, entries_.end(),
                                   [](const Entry& entry) { return entry.length_m > 0; });
    if (line != entries_.end()) selected_ = static_cast<int>(line - entries_.begin());
    return true;
}

void OverlaysTool::describe(navigation::SceneFile& scene) const {
    for (const Entry& entry : entries_) {
        if (scene.overlays.empty() || scene.overlays.back() != entry.file)
            scene.overlays.push_back(entry.file);
    }
}

void OverlaysTool::lay_out_card(const Context& context) {
    if (entries_.empty())
        return note(
            "Drop a GPX, GeoJSON, KML, Shapefile, GeoPackage, DXF or CSV file on the window, or "
            "press Ctrl+O.");
    const int count = static_cast<int>(entries_.size());
    const float row_px = ImGui::GetFrameHeightWithSpacing();
    ImGui::BeginChild("tracks", {0, row_px * static_cast<float>(std::min(count, rows_in_view))});
    std::optional<int> unwanted;
    ImGuiListClipper clipper;
    for (clipper.Begin(count, row_px); clipper.Step();) {
        for (int index = clipper.DisplayStart; index < clipper.DisplayEnd; ++index) {
            if (!lay_out_entry(context, index)) unwanted = index;
        }
    }
    ImGui::EndChild();

    if (line_button("Fly along", 0, 3, entries_[selected_].length_m > 0, /*primary=*/true)) {
        context.attempt([&] {
            context.editor.replace_path(film::fly_along(
                navigation::places_of(*entries_[selected_].lines[0].track), context.ground));
            context.editor.play();
        });
    }
    hint(
        "Makes a camera path that follows the track, and plays it. Edit and export it under Film.");
    const std::vector<tracks::Line>& lines = entries_[selected_].lines;
    const bool has_polygons = std::ranges::any_of(
        lines, [](const tracks::Line& line) { return !line.track->polygons.empty(); });
    if (line_button("Measure areas", 1, 3, has_polygons)) measure_polygons(context, lines);
    hint("Adds each of its polygons to the measurements.");
    if (line_button("Close all", 2, 3)) entries_.clear();
    if (unwanted || entries_.empty()) picked_.reset();
    if (unwanted && !entries_.empty()) {
        entries_.erase(entries_.begin() + *unwanted);
        if (selected_ >= *unwanted && selected_ > 0) --selected_;
    }
}

bool OverlaysTool::lay_out_entry(const Context& context, int index) {
    Entry& entry = entries_[index];
    ImGui::PushID(index);
    const Rgba colour = entry.lines[0].colour;
    ImGui::PushStyleColor(ImGuiCol_CheckMark, IM_COL32(colour.r, colour.g, colour.b, 255));
    ImGui::Checkbox("##shown", &entry.shown);
    ImGui::PopStyleColor();
    ImGui::SameLine(0, em(0.3F));
    const std::string detail =
        entry.length_m > 0       ? navigation::describe_length(entry.length_m, context.tuning.units)
        : entry.lines.size() > 1 ? fmt::format("{} features", entry.lines.size())
                                 : "";
    if (short_row(entry.name, detail, index == selected_)) {
        selected_ = index;
        fly_to_lines(context, entry.lines);
    }
    const bool closed = cross_button("Close this overlay. Its file stays as it is.");
    ImGui::PopID();
    return !closed;
}

bool OverlaysTool::on_click(const Context& context, bool /*open*/, const geo::Place& place) {
    picked_.reset();
    const camera::View& view = context.view();
    const glm::dvec3 position =
        view.world().position({place.east, place.north, context.ground.height_m(place)});
    const double reach_m =
        em(pick_reach_em) * glm::distance(position, view.eye()) / view.lens().focal_px();
    const std::vector<tracks::Line> shown = lines();
    if (const tracks::Line* line = navigation::line_at(shown, view.world(), place, reach_m))
        picked_ = {*line, place};
    return picked_.has_value();
}

void OverlaysTool::draw(const Context& context, bool /*open*/) {
    if (!picked_) return;
    const std::optional<glm::dvec2> point_px = context.picture_point(picked_->place);
    if (!point_px) return;
    const tracks::Track& track = *picked_->line.track;
    draw_dot(*ImGui::GetBackgroundDrawList(), *point_px, em(0.25F), IM_COL32_WHITE);
    const ImVec2 display = ImGui::GetIO().DisplaySize;
    const bool is_high = point_px->y < display.y / 2;
    ImGui::SetNextWindowSizeConstraints({em(attributes_em), 0}, {em(attributes_em), display.y / 2});
    begin_overlay("attributes", to_imgui(*point_px + glm::dvec2(0, em(is_high ? 1.5F : -2.2F))),
                  {0.5F, is_high ? 0.F : 1.F});
    paragraph(track.name.empty() ? "No name" : track.name, colours::text, Face::strong);
    for (const auto& [key, value] : track.attributes) {
        if (value == track.name) continue;
        ImGui::TextColored(ImColor(colours::dim), "%s",
                           fitted(key, em(attributes_em * 0.34F)).c_str());
        ImGui::SameLine(em(attributes_em * 0.4F));
        paragraph(value.size() > longest_attribute ? label_text(value) : value);
    }
    const bool has_polygons = !track.polygons.empty();
    if (has_polygons && line_button("Measure this area", 0, 2))
        measure_polygons(context, {picked_->line});
    if (line_button("Close", has_polygons ? 1 : 0, has_polygons ? 2 : 1)) picked_.reset();
    ImGui::End();
}

void OverlaysTool::add_labels(const Context& /*context*/, std::vector<navigation::Label>& labels) {
    for (const Entry& entry : entries_) {
        if (entry.shown) labels.insert(labels.end(), entry.labels.begin(), entry.labels.end());
    }
}

std::vector<tracks::Line> OverlaysTool::lines() const {
    std::vector<tracks::Line> lines;
    for (const Entry& entry : entries_) {
        if (entry.shown) lines.insert(lines.end(), entry.lines.begin(), entry.lines.end());
    }
    return lines;
}

}  // namespace overfly::ui::tools
