#include "client/navigation/track_lines.hpp"

#include <array>

#include "client/navigation/measurement.hpp"

namespace overfly::navigation {
namespace {

/// Colours that the ground seldom has.
constexpr std::array palette{Rgba{255, 90, 40, 255}, Rgba{40, 200, 255, 255},
                             Rgba{255, 80, 200, 255}, Rgba{190, 255, 60, 255},
                             Rgba{170, 130, 255, 255}};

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

tracks::Line line_for(tracks::Track track, std::size_t count) {
    return {std::make_shared<tracks::Track>(std::move(track)), palette[count % palette.size()]};
}

}  // namespace overfly::navigation
