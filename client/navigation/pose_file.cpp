#include "client/navigation/pose_file.hpp"

#include <array>
#include <charconv>
#include <set>

#include <nlohmann/json.hpp>

#include "common/base/error.hpp"
#include "common/text/text_file.hpp"

namespace overfly::navigation {
namespace {

using Json = nlohmann::json;

constexpr int version = 1;
constexpr std::size_t max_file_bytes = 32'000'000;
constexpr int max_depth = 32;
constexpr double farthest_m = 1e9;

struct Schema {
    const char* format;
    const char* list;
    const char* entry;
};

Schema schema_of(PoseFile kind) {
    return kind == PoseFile::camera_path ? Schema{"overfly-camera-path", "keyframes", "keyframe"}
                                         : Schema{"overfly-bookmarks", "bookmarks", "bookmark"};
}

std::array<const char*, 2> axis_keys(const geo::World& world) {
    if (world.flat()) return {"east_m", "north_m"};
    return {"longitude_deg", "latitude_deg"};
}

std::string as_json(const Json& value) {
    return value.dump(-1, ' ', false, Json::error_handler_t::replace);
}

/// Blanks the comma that is left when the last line of a list is deleted.
std::string without_trailing_commas(std::string text) {
    std::size_t comma = std::string::npos;
    for (std::size_t at = 0; at < text.size(); ++at) {
        const char mark = text[at];
        if (mark == '/' && (text[at + 1] == '/' || text[at + 1] == '*')) {
            const std::string_view end = text[at + 1] == '/' ? "\n" : "*/";
            at = std::min(text.find(end, at + 2), text.size()) + end.size() - 1;
            continue;
        }
        if (std::string_view(" \t\r\n").find(mark) != std::string_view::npos) continue;
        if ((mark == ']' || mark == '}') && comma != std::string::npos) text[comma] = ' ';
        comma = mark == ',' ? at : std::string::npos;
        while (mark == '"' && ++at < text.size() && text[at] != '"') at += text[at] == '\\' ? 1 : 0;
    }
    return text;
}

Json parse(const std::string& text) {
    std::vector<std::set<std::string>> keys(max_depth + 2);
    const auto check = [&](int depth, Json::parse_event_t event, const Json& value) {
        if (depth > max_depth) throw Error("it is nested more than {} deep", max_depth);
        if (event == Json::parse_event_t::object_start) keys[depth + 1].clear();
        if (event == Json::parse_event_t::key && !keys[depth].insert(value).second)
            throw Error("{} stands twice between one pair of braces", as_json(value));
        return true;
    };
    try {
        return Json::parse(without_trailing_commas(text), check, true, /*ignore_comments=*/true);
    } catch (const Json::exception& error) {
        // What follows the library's own code names the line and the column.
        const std::string_view message = error.what();
        throw Error("{}", text::to_utf8(message.substr(message.find("] ") + 2, 200)));
    }
}

const Json& member(const Json& object, const char* key) {
    if (!object.is_object() || !object.contains(key)) throw Error("\"{}\" is missing", key);
    return object[key];
}

double number(const Json& object, const char* key, double least, double most) {
    const Json& value = member(object, key);
    double result = value.is_number() ? value.get<double>() : NAN;
    if (value.is_string()) {
        const auto& text = value.get_ref<const std::string&>();
        const char* end = text.data() + text.size();
        if (std::from_chars(text.data(), end, result).ptr != end) result = NAN;
    }
    if (!(result >= least && result <= most)) {
        throw Error("\"{}\" takes a number from {} to {}, not {}", key, least, most,
                    text::to_utf8(as_json(value).substr(0, 40)));
    }
    return result;
}

PoseEntry read_entry(const Json& object, PoseFile kind, const geo::World& world) {
    const auto [east, north] = axis_keys(world);
    if (!object.contains(east) && object.contains(axis_keys(geo::World(!world.flat()))[0])) {
        throw Error("it is for a dataset {} a coordinate system; this one takes \"{}\" and \"{}\"",
                    world.flat() ? "with" : "without", east, north);
    }
    const double most_east = world.flat() ? farthest_m : 360;
    const double most_north = world.flat() ? farthest_m : 90;
    PoseEntry entry{{{number(object, east, -most_east, most_east),
                      number(object, north, -most_north, most_north),
                      number(object, "height_m", -farthest_m, farthest_m)},
                     number(object, "heading_deg", -1e6, 1e6),
                     number(object, "pitch_deg", -90, 90)}};
    if (kind == PoseFile::camera_path) {
        entry.time_s = number(object, "time_s", 0, longest_path_s);
    } else {
        const Json& name = member(object, "name");
        entry.name = name.is_string() ? name.get<std::string>() : as_json(name);
    }
    return entry;
}

std::vector<PoseEntry> read_entries(const Json& root, PoseFile kind, const geo::World& world) {
    const Schema schema = schema_of(kind);
    if (!root.is_object() || root.value("format", Json()) != schema.format)
        throw Error(R"(it does not have "format": "{}")", schema.format);
    if (const double found = number(root, "version", 1, 1e6); found != version)
        throw Error("it is of version {}, and this Overfly reads version {}", found, version);
    const Json& list = member(root, schema.list);
    if (!list.is_array()) throw Error("\"{}\" takes a list in [ ]", schema.list);

    std::vector<PoseEntry> entries;
    for (const Json& object : list) {
        try {
            entries.push_back(read_entry(object, kind, world));
        } catch (const Error& error) {
            throw Error("{} {}: {}", schema.entry, entries.size() + 1, error.what());
        }
    }
    return entries;
}

}  // namespace

std::vector<PoseEntry> read_poses(const std::filesystem::path& file, PoseFile kind,
                                  const geo::World& world) {
    const std::string text = text::read_file(file, max_file_bytes);
    try {
        return read_entries(parse(text), kind, world);
    } catch (const Error& error) {
        throw Error("cannot read {}: {}", file.string(), error.what());
    }
}

void write_poses(const std::filesystem::path& file, PoseFile kind, const geo::World& world,
                 const std::vector<PoseEntry>& entries) {
    const Schema schema = schema_of(kind);
    const auto [east, north] = axis_keys(world);
    // An entry a line, so that the file is easy to edit and to compare.
    std::string text = fmt::format("{{\n  \"format\": \"{}\",\n  \"version\": {},\n  \"{}\": [",
                                   schema.format, version, schema.list);
    for (const PoseEntry& entry : entries) {
        const auto& [place, heading_deg, pitch_deg] = entry.pose;
        text += fmt::format(
            R"({}    {{{}, "{}": {}, "{}": {}, "height_m": {}, "heading_deg": {}, "pitch_deg": {}}})",
            &entry == entries.data() ? "\n" : ",\n",
            kind == PoseFile::camera_path ? fmt::format("\"time_s\": {}", entry.time_s)
                                          : "\"name\": " + as_json(Json(entry.name)),
            east, place.east, north, place.north, place.height_m, heading_deg, pitch_deg);
    }
    text::write_atomically(file, text + "\n  ]\n}\n");
}

}  // namespace overfly::navigation
