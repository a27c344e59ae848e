#include "client/navigation/track_lines.hpp"

#include <algorithm>
#include <array>

#include <glm/geometric.hpp>
#include <glm/trigonometric.hpp>

#include "client/navigation/profile.hpp"

namespace overfly::navigation {
namespace {

/// Colours that the ground seldom has.
constexpr std::array palette{Rgba{255, 90, 40, 255}, Rgba{40, 200, 255, 255},
                             Rgba{255, 80, 200, 255}, Rgba{190, 255, 60, 255},
                             Rgba{170, 130, 255, 255}};

constexpr std::uint8_t most_fill_alpha = 90;
constexpr float map_line_px = 1.5F;
constexpr double metres_per_degree = 111'200;

void append(const tracks::Path& path, std::vector<geo::Place>& places) {
    for (const tracks::Point& point : path) places.push_back({point.east, point.north});
}

}  // namespace

std::vector<geo::Place> places_of(const tracks::Track& track) {
    std::vector<geo::Place> places;
    for (const tracks::Path& path : track.paths) append(path, places);
    return places;
}

double length_of_m(const tracks::Track& track, const geo::World& world) {
    double length_m = 0;
    for (const tracks::Path& path : track.paths) {
        std::vector<geo::Place> places;
        append(path, places);
        length_m += map_length_m(world, places);
    }
    return length_m;
}

std::vector<tracks::Line> lines_for(std::vector<tracks::Track> tracks, std::size_t count) {
    const bool is_map = tracks.size() > most_separate_tracks;
    std::vector<tracks::Line> lines;
    lines.reserve(tracks.size());
    for (tracks::Track& track : tracks) {
        const Rgba due = palette[(count + (is_map ? 0 : lines.size())) % palette.size()];
        tracks::Line line{nullptr, track.stroke.value_or(track.fill.value_or(due))};
        line.fill = track.fill.value_or(line.colour);
        line.fill.a = std::min(line.fill.a, most_fill_alpha);
        if (is_map && !track.is_waypoint()) line.width_px = map_line_px;
        line.track = std::make_shared<tracks::Track>(std::move(track));
        lines.push_back(std::move(line));
    }
    return lines;
}

std::vector<Label> labels_of(const std::vector<tracks::Line>& lines) {
    std::vector<Label> labels;
    for (const tracks::Line& line : lines) {
        const tracks::Track& track = *line.track;
        if (track.is_waypoint() && !track.name.empty())
            labels.push_back({track.paths[0][0].east, track.paths[0][0].north, track.name});
    }
    return labels;
}

const tracks::Line* line_at(const std::vector<tracks::Line>& lines, const geo::World& world,
                            const geo::Place& place, double reach_m) {
    const double north_m = world.flat() ? 1 : metres_per_degree;
    const double east_m = world.flat() ? 1 : north_m * std::cos(glm::radians(place.north));
    const auto offset_of = [&](const tracks::Point& point) {
        const double east = point.east - place.east;
        return glm::dvec2((world.flat() ? east : std::remainder(east, 360)) * east_m,
                          (point.north - place.north) * north_m);
    };
    const tracks::Line* best = nullptr;
    std::pair best_rank(2, HUGE_VAL);
    for (const tracks::Line& line : lines) {
        double nearest_m = HUGE_VAL;
        bool is_inside = false;
        for (const tracks::Path& path : line.track->paths) {
            for (std::size_t i = 0; i < path.size(); ++i) {
                const glm::dvec2 from = offset_of(path[i == 0 ? 0 : i - 1]);
                const glm::dvec2 along = offset_of(path[i]) - from;
                const double share = -glm::dot(from, along) / (glm::dot(along, along) + 1e-18);
                nearest_m =
                    std::min(nearest_m, glm::length(from + std::clamp(share, 0.0, 1.0) * along));
                is_inside ^= (from.y > 0) != (from.y + along.y > 0) &&
                             from.x - from.y * along.x / along.y > 0;
            }
        }
        // Points and lines lie over polygons, and a small polygon over a large one.
        const bool is_polygon = !line.track->polygons.empty();
        if (!(is_polygon && is_inside) && nearest_m > reach_m) continue;
        const std::pair rank(is_polygon ? 1 : 0,
                             is_polygon && !is_inside ? 1e9 + nearest_m : nearest_m);
        if (rank < best_rank) std::tie(best, best_rank) = std::pair(&line, rank);
    }
    return best;
}

}  // namespace overfly::navigation
