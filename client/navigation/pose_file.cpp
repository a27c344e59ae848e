#include "client/navigation/pose_file.hpp"

#include <array>

#include "client/navigation/saved_json.hpp"
#include "common/base/error.hpp"
#include "common/text/text_file.hpp"

namespace overfly::navigation {
namespace {

constexpr int version = 1;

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
    require_format(root, schema.format, version);
    std::vector<PoseEntry> entries;
    for_each_entry(root, schema.list, schema.entry,
                   [&](const Json& object) { entries.push_back(read_entry(object, kind, world)); });
    return entries;
}

}  // namespace

std::vector<PoseEntry> read_poses(const std::filesystem::path& file, PoseFile kind,
                                  const geo::World& world) {
    const std::string text = text::read_file(file, max_json_bytes);
    try {
        return read_entries(parse_json(text), kind, world);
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
