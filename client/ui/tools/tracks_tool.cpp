#include "client/ui/tools/tracks_tool.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "client/camera/globe.hpp"
#include "client/film/track_flight.hpp"
#include "client/navigation/track_lines.hpp"
#include "client/navigation/wording.hpp"
#include "client/terrain/picking.hpp"
#include "client/tracks/reading.hpp"
#include "client/ui/tools/drawing.hpp"

namespace overfly::ui::tools {
namespace {

constexpr int rows_in_view = 8;
/// Finding each one on the ground takes a few microseconds of every frame.
constexpr int max_named_waypoints = 200;
constexpr double least_framed_pixels = 300;

bool touches_data(const tracks::Track& track, const terrain::Site& site) {
    return std::ranges::any_of(navigation::places_of(track),
                               [&](const geo::Place& place) { return over_data(site, place); });
}

}  // namespace

bool TracksTool::open_file(const OverlayFile& file, const Context& context) {
    if (file.kind != OverlayFile::Kind::tracks) return false;
    std::vector<tracks::Track> tracks = tracks::read_tracks(file.path, context.ground.world);
    const std::string file_name = file.path.filename();
    if (std::ranges::none_of(tracks,
                             [&](const auto& one) { return touches_data(one, context.site); }))
        context.notices.warn("No point of " + file_name + " lies on this dataset.");
    selected_ = static_cast<int>(entries_.size());
    for (tracks::Track& track : tracks) {
        std::string name = track.name;
        if (name.empty()) {
            name = tracks.size() == 1 ? file_name
                                      : fmt::format("{} {}", file_name, &track - tracks.data() + 1);
        }
        const double length_m = navigation::length_of_m(track, context.ground.world);
        entries_.push_back({navigation::line_for(std::move(track), added_++), name, length_m,
                            absolute(file.path)});
    }
    // The first that can be flown along, if there is one.
    const auto line = std::find_if(entries_.begin() + selected_, entries_.end(),
                                   [](const Entry& entry) { return entry.length_m > 0; });
    if (line != entries_.end()) selected_ = static_cast<int>(line - entries_.begin());
    return true;
}

void TracksTool::describe(navigation::SceneFile& scene) const {
    for (const Entry& entry : entries_) {
        if (scene.overlays.empty() || scene.overlays.back() != entry.file)
            scene.overlays.push_back(entry.file);
    }
}

void TracksTool::lay_out_card(const Context& context) {
    if (entries_.empty()) return note("Drop a GPX or GeoJSON file on the window, or press Ctrl+O.");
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

    if (line_button("Fly along", 0, 2, entries_[selected_].length_m > 0, /*primary=*/true)) {
        context.attempt([&] {
            context.editor.replace_path(film::fly_along(
                navigation::places_of(*entries_[selected_].line.track), context.ground));
            context.editor.play();
        });
    }
    hint(
        "Makes a camera path that follows the track, and plays it. Edit and export it under Film.");
    if (line_button("Close all", 1, 2)) entries_.clear();
    if (unwanted && !entries_.empty()) {
        entries_.erase(entries_.begin() + *unwanted);
        if (selected_ >= *unwanted && selected_ > 0) --selected_;
    }
}

bool TracksTool::lay_out_entry(const Context& context, int index) {
    Entry& entry = entries_[index];
    ImGui::PushID(index);
    const Rgba colour = entry.line.colour;
    ImGui::PushStyleColor(ImGuiCol_CheckMark, IM_COL32(colour.r, colour.g, colour.b, 255));
    ImGui::Checkbox("##shown", &entry.shown);
    ImGui::PopStyleColor();
    ImGui::SameLine(0, em(0.3F));
    if (short_row(entry.name, entry.length_m > 0 ? navigation::describe_length(entry.length_m) : "",
                  index == selected_)) {
        selected_ = index;
        frame(context, entry);
    }
    const bool closed = cross_button("Close this track. Its file stays as it is.");
    ImGui::PopID();
    return !closed;
}

void TracksTool::frame(const Context& context, const Entry& entry) {
    const geo::World& world = context.ground.world;
    const std::vector<geo::Place> places = navigation::places_of(*entry.line.track);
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

void TracksTool::draw(const Context& context, bool /*open*/) const {
    struct Label {
        glm::dvec2 point_px;
        float half_width_px;
    };
    std::vector<Label> labels;
    int count = 0;
    for (const Entry& entry : entries_) {
        const tracks::Track& track = *entry.line.track;
        if (!entry.shown || entry.length_m > 0 || track.name.empty()) continue;
        if (++count > max_named_waypoints) break;
        const geo::Place place{track.paths[0][0].east, track.paths[0][0].north};
        const auto point_px = context.picture_point(place);
        if (!point_px || !context.ground.present(place)) continue;
        const std::string text = fitted(track.name, em(14));
        const Label label{*point_px, ImGui::CalcTextSize(text.c_str()).x / 2 + em(0.5F)};
        const auto overlaps = [&](const Label& other) {
            const glm::dvec2 apart = other.point_px - label.point_px;
            return std::abs(apart.x) < other.half_width_px + label.half_width_px &&
                   std::abs(apart.y) < em(1.4F);
        };
        if (std::ranges::any_of(labels, overlaps)) continue;
        labels.push_back(label);
        draw_tag(label.point_px, text);
    }
}

std::vector<tracks::Line> TracksTool::lines(bool /*open*/) const {
    std::vector<tracks::Line> lines;
    for (const Entry& entry : entries_) {
        if (entry.shown) lines.push_back(entry.line);
    }
    return lines;
}

}  // namespace overfly::ui::tools
