#include "client/tracks/reading.hpp"

#include <algorithm>
#include <array>
#include <cctype>
#include <cmath>

#include "client/tracks/formats.hpp"
#include "common/base/error.hpp"
#include "common/base/names.hpp"
#include "common/text/text_file.hpp"

namespace overfly::tracks {
namespace {

using namespace std::string_view_literals;

/// With the separator of JSON sequences, and what loggers and DOS pad a file with.
constexpr std::string_view blanks = " \t\r\n\x1e\x1a\0"sv;

constexpr double real_zero_deg = 3;

bool continues_character(char byte) {
    return (byte & 0xC0) == 0x80;
}

std::string one_line(std::string_view words) {
    std::string line;
    for (const char byte : words) {
        const bool blank = static_cast<unsigned char>(byte) <= ' ' || byte == 0x7F;
        if (!blank || (!line.empty() && line.back() != ' ')) line += blank ? ' ' : byte;
    }
    if (line.ends_with(' ')) line.pop_back();
    // An XML character reference can spell what is no character.
    return std::ranges::none_of(line, continues_character) ? line : text::to_utf8(line);
}

std::vector<Track> parse_either(std::string_view text, geo::World world, const Grounds& grounds,
                                std::vector<std::string>& remarks) {
    const std::size_t first = text.find_first_not_of(blanks);
    if (first == text.npos) throw Error("it is empty");
    text = text.substr(0, text.find_last_not_of(blanks) + 1);
    if (text[first] == '{' || text[first] == '[')
        return parse_geojson(text, world, grounds, remarks);
    if (text[first] != '<') {
        throw Error("it is neither GPX nor GeoJSON; unpack it, or convert it with ogr2ogr");
    }
    std::vector<Track> tracks = parse_gpx(text);
    if (world.flat()) {
        throw Error(
            "GPX holds longitudes and latitudes, and this dataset has no coordinate system; bake "
            "it with one, or use GeoJSON in the dataset's metres");
    }
    return tracks;
}

/// A receiver with no fix reports 0, 0. Returns how many such points it has left out.
std::size_t drop_lost_fixes(std::vector<Track>& tracks) {
    const auto is_zero = [](const Point& point) { return point.east == 0 && point.north == 0; };
    // Such a point is real where others are near it.
    double nearest_deg = HUGE_VAL;
    for (const Track& track : tracks) {
        for (const Path& path : track.paths) {
            for (const Point& point : path) {
                if (!is_zero(point))
                    nearest_deg = std::min(nearest_deg, std::hypot(point.east, point.north));
            }
        }
    }
    if (nearest_deg < real_zero_deg || nearest_deg == HUGE_VAL) return 0;
    std::size_t count = 0;
    for (Track& track : tracks) {
        if (!track.polygons.empty()) continue;
        for (Path& path : track.paths) count += std::erase_if(path, is_zero);
    }
    return count;
}

std::vector<Track> parse_text(std::string_view text, geo::World world, const Grounds& grounds,
                              std::vector<std::string>& remarks) {
    std::vector<Track> tracks = parse_either(text, world, grounds, remarks);
    if (const std::size_t lost = world.flat() ? 0 : drop_lost_fixes(tracks); lost > 0)
        remarks.push_back(
            fmt::format("points at 0, 0 are taken for lost fixes, and left out: {}", lost));
    std::size_t count = 0;
    for (Track& track : tracks) {
        track.name = one_line(track.name);
        std::erase(track.paths, Path{});
        for (Path& path : track.paths) {
            count += path.size();
            if (world.flat()) continue;
            for (Point& point : path) {
                if (std::abs(point.east) > 180) point.east = std::remainder(point.east, 360);
            }
        }
    }
    std::erase_if(tracks, [](const Track& track) { return track.paths.empty(); });
    if (tracks.empty()) throw Error("it holds no lines and no points");
    if (count > max_points) {
        throw Error("it has {} points, and the limit is {}; split or simplify it", count,
                    max_points);
    }
    return tracks;
}

}  // namespace

std::string place_in(std::string_view text, std::size_t offset) {
    std::size_t line = 1;
    std::size_t column = 1;
    for (std::size_t i = 0; i < std::min(offset, text.size()); ++i) {
        if (text[i] == '\n' || (text[i] == '\r' && text.substr(i + 1, 1) != "\n")) {
            ++line;
            column = 1;
        } else if (!continues_character(text[i])) {
            ++column;
        }
    }
    return fmt::format("line {}, column {}", line, column);
}

std::string excerpt(std::string_view text) {
    std::size_t end = std::min<std::size_t>(text.size(), 60);
    while (end < text.size() && continues_character(text[end])) ++end;
    return fmt::format("\"{}{}\"", one_line(text.substr(0, end)), end < text.size() ? "..." : "");
}

bool named_like_tracks(const std::filesystem::path& file) {
    constexpr std::array endings{".gpx",   ".geojson", ".json",    ".geojsonl",
                                 ".jsonl", ".ndjson",  ".geojsons"};
    const std::string ending = ending_of(file);
    return std::ranges::find(endings, ending) != endings.end();
}

std::vector<Track> read_tracks(const std::filesystem::path& file, geo::World world) {
    const std::string content = text::read_file(file, max_file_bytes);
    try {
        return parse_tracks(content, world);
    } catch (const Error& error) {
        throw Error("{}: {}", file.string(), error.what());
    }
}

std::vector<Track> parse_tracks(std::string_view bytes, geo::World world, const Grounds& grounds,
                                std::vector<std::string>& remarks) {
    return parse_text(text::to_utf8(bytes), world, grounds, remarks);
}

std::vector<Track> parse_tracks(std::string_view bytes, geo::World world) {
    std::vector<std::string> remarks;
    return parse_tracks(bytes, world, {}, remarks);
}

}  // namespace overfly::tracks
