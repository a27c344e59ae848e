// RFC 7946, with the "crs" member of 2008, and sequences of texts (RFC 8142, or one a line).
#include <algorithm>
#include <charconv>
#include <cmath>
#include <map>

#include <nlohmann/json.hpp>

#include "client/terrain/picking.hpp"
#include "client/tracks/formats.hpp"
#include "client/tracks/named_crs.hpp"
#include "common/base/error.hpp"
#include "common/base/names.hpp"

namespace overfly::tracks {
namespace {

using Json = nlohmann::json;

constexpr int max_depth = 100;
constexpr double max_flat_m = 1e9;
constexpr std::size_t placed_probes = 2000;

/// One JSON text of the file, and where it starts.
struct Piece {
    std::size_t offset;
    std::string json;
};

/// Python writes NaN and Infinity, which JSON lacks. They become empty lists of the same length.
std::size_t blank_non_number(std::string_view rest, std::string& json) {
    for (const std::string_view word : {"NaN", "Infinity", "-Infinity"}) {
        if (!rest.starts_with(word)) continue;
        json += "[]" + std::string(word.size() - 2, ' ');
        return word.size();
    }
    return 0;
}

/// Takes the text that starts at `at`, up to its closing bracket, and moves `at` past it.
Piece next_piece(std::string_view text, std::size_t& at) {
    Piece piece{at};
    int depth = 0;
    bool in_string = false;
    do {
        const char letter = text[at];
        if (const std::size_t size =
                in_string ? 0 : blank_non_number(text.substr(at), piece.json)) {
            at += size;
            continue;
        }
        piece.json += text[at++];
        if (in_string && letter == '\\' && at < text.size()) piece.json += text[at++];
        in_string ^= letter == '"';
        if (in_string) continue;
        depth += (letter == '{' || letter == '[') - (letter == '}' || letter == ']');
        if (depth > max_depth)
            throw Error("{}: it is nested more than {} deep", place_in(text, at), max_depth);
    } while (depth > 0 && at < text.size());
    return piece;
}

Json parse(std::string_view text, const Piece& piece) {
    try {
        return Json::parse(piece.json);
    } catch (const Json::parse_error& error) {
        if (error.byte > piece.json.size() && piece.json.size() > 1) {
            throw Error("{}: the JSON stops before its end; was the file cut short?",
                        place_in(text, text.size()));
        }
        const std::size_t at = piece.offset + std::min(error.byte, piece.json.size()) - 1;
        throw Error("{}: the JSON is broken at {}", place_in(text, at),
                    excerpt(text.substr(at, text.find('\n', at) - at)));
    } catch (const Json::exception&) {
        throw Error("after {}: a number is too large", place_in(text, piece.offset));
    }
}

/// Null if there is none.
const Json& member(const Json& object, const char* key) {
    static const Json none;
    const auto found = object.find(key);
    return found == object.end() ? none : *found;
}

std::string text_of(const Json& value) {
    return value.is_string() ? value.get<std::string>() : value.is_number() ? value.dump() : "";
}

std::string feature_name(const Json& properties) {
    for (const char* key : {"name", "Name", "NAME", "title", "Title", "label", "Label", "ref"}) {
        if (std::string name = text_of(member(properties, key)); !name.empty()) return name;
    }
    return "";
}

/// From "#rgb" or "#rrggbb".
std::optional<Rgba> colour_of(const Json& value) {
    std::string text = text_of(value);
    if (text.size() == 4) text = {'#', text[1], text[1], text[2], text[2], text[3], text[3]};
    unsigned bits = 0;
    const char* end = text.data() + text.size();
    if (text.size() != 7 || text[0] != '#' ||
        std::from_chars(text.data() + 1, end, bits, 16).ptr != end)
        return std::nullopt;
    return Rgba{static_cast<std::uint8_t>(bits >> 16), static_cast<std::uint8_t>(bits >> 8),
                static_cast<std::uint8_t>(bits), 255};
}

/// With no paths yet. Its colours are those of simplestyle.
Track track_of(const Json& feature) {
    const Json& properties = member(feature, "properties");
    Track track{feature_name(properties)};
    if (!properties.is_object()) return track;
    for (const char* key : {"color", "marker-color", "stroke"}) {
        if (const auto colour = colour_of(member(properties, key))) track.stroke = colour;
    }
    track.fill = colour_of(member(properties, "fill"));
    if (const Json& opacity = member(properties, "fill-opacity"); track.fill && opacity.is_number())
        track.fill->a =
            static_cast<std::uint8_t>(255 * std::clamp(opacity.get<double>(), 0.0, 1.0));
    for (const auto& [key, value] : properties.items()) {
        const bool is_style = key.starts_with("stroke") || key.starts_with("marker-") ||
                              key == "fill" || key == "fill-opacity";
        if (!is_style && !value.is_null())
            track.attributes.emplace_back(key, value.is_string() ? text_of(value) : value.dump());
    }
    return track;
}

/// What overfly-data calls a system that the file did not state.
constexpr std::string_view unknown_crs = "unknown";

class GeoJsonReader {
public:
    /// With `may_guess`, a position that is no longitude and latitude is left to be placed later.
    GeoJsonReader(geo::World world, bool may_guess) : world_(world), may_guess_(may_guess) {}

    std::vector<Track> tracks;
    /// Those of the tracks whose coordinates are as the file gives them, and state no system.
    std::vector<std::size_t> unstated;
    bool is_in_doubt = false;  ///< They may be in some other system than degrees.
    /// The way to the value that is being read, such as "/features/3/geometry". An Error leaves it
    /// at the fault.
    std::string pointer;

    void read(const Json& object, const NamedCrs* crs) {
        if (object.is_array()) return each(object, [&](const Json& item) { read(item, crs); });
        crs = crs_of(object, crs);
        const std::string type = text_of(member(object, "type"));
        if (type == "FeatureCollection") {
            return within(object, "features", [&](const Json& features) {
                each(features, [&](const Json& feature) { read(feature, crs); });
            });
        }
        tracks.push_back(track_of(object));
        if (!crs && !world_.flat() && member(member(object, "geometry"), "crs").is_null())
            unstated.push_back(tracks.size() - 1);
        if (type != "Feature") return read_geometry(object, crs);
        within(object, "geometry", [&](const Json& geometry) { read_geometry(geometry, crs); });
    }

private:
    template <typename Read>
    void within(const Json& object, const char* key, const Read& read_value) {
        const std::size_t size = pointer.size();
        pointer += fmt::format("/{}", key);
        read_value(member(object, key));
        pointer.resize(size);
    }

    template <typename Read>
    void each(const Json& list, const Read& read_item) {
        if (!list.is_array()) throw Error("a list belongs here");
        const std::size_t size = pointer.size();
        for (std::size_t i = 0; i < list.size(); ++i) {
            pointer += '/' + std::to_string(i);
            read_item(list[i]);
            pointer.resize(size);
        }
    }

    const NamedCrs* crs_of(const Json& object, const NamedCrs* outer) {
        const Json& crs = member(object, "crs");
        if (crs.is_null() || world_.flat()) return outer;
        const Json& properties = member(crs, "properties");
        std::string name = text_of(crs) + text_of(member(properties, "name"));
        if (name.empty()) name = text_of(member(properties, "href"));
        if (name.empty())
            name = text_of(member(crs, "type")) + ":" + text_of(member(properties, "code"));
        if (name == unknown_crs) {
            is_in_doubt = true;
            return nullptr;
        }
        return &systems_.try_emplace(name, name).first->second;
    }

    void read_geometry(const Json& geometry, const NamedCrs* crs) {
        if (geometry.is_null()) return;
        crs = crs_of(geometry, crs);
        const std::string type = text_of(member(geometry, "type"));
        if (type == "GeometryCollection") {
            return within(geometry, "geometries", [&](const Json& parts) {
                each(parts, [&](const Json& part) { read_geometry(part, crs); });
            });
        }
        // The lists around each path, and what the path is.
        static const std::map<std::string, std::pair<int, Shape>> shapes{
            {"Point", {0, Shape::point}},     {"MultiPoint", {1, Shape::point}},
            {"LineString", {0, Shape::line}}, {"MultiLineString", {1, Shape::line}},
            {"Polygon", {1, Shape::ring}},    {"MultiPolygon", {2, Shape::ring}}};
        const auto found = shapes.find(type);
        if (found == shapes.end()) {
            throw Error("{}; convert the file to GeoJSON with ogr2ogr",
                        type.empty() ? "this has no \"type\""
                                     : excerpt(type) + " is no type of GeoJSON geometry");
        }
        within(geometry, "coordinates", [&](const Json& coordinates) {
            read_paths(coordinates, found->second.first, found->second.second, crs);
        });
    }

    enum class Shape { point, line, ring };

    void read_paths(const Json& value, int depth, Shape shape, const NamedCrs* crs) {
        if (value.is_array() && value.empty()) return;
        if (depth > 0) {
            const auto first = static_cast<int>(tracks.back().paths.size());
            each(value, [&](const Json& item) { read_paths(item, depth - 1, shape, crs); });
            const int count = static_cast<int>(tracks.back().paths.size()) - first;
            if (depth == 1 && shape == Shape::ring && count > 0)
                tracks.back().polygons.emplace_back(first, count);
            return;
        }
        Path& path = tracks.back().paths.emplace_back();
        if (shape == Shape::point) return path.push_back(point(value, crs));
        each(value, [&](const Json& position) { path.push_back(point(position, crs)); });
        if (shape == Shape::ring && path.front() != path.back()) path.push_back(path.front());
    }

    Point point(const Json& position, const NamedCrs* crs) {
        if (!position.is_array() || position.size() < 2 || !position[0].is_number() ||
            !position[1].is_number()) {
            throw Error("a position belongs here: a list of two or more numbers");
        }
        const geo::CrsPoint given{position[0].get<double>(), position[1].get<double>()};
        Point point{given.x, given.y};
        if (position.size() > 2 && position[2].is_number())
            point.elevation_m = position[2].get<double>();
        if (world_.flat()) {
            if (std::hypot(given.x, given.y) <= max_flat_m) return point;
            throw Error("{}, {} is too far from any ground", given.x, given.y);
        }
        if (!crs) {
            if (on_earth(point)) return point;
            is_in_doubt = true;
            if (may_guess_ && std::hypot(given.x, given.y) <= max_flat_m) return point;
            throw Error(
                "{}, {} is no longitude and latitude, in that order, and there is no \"crs\" "
                "member; save the file in EPSG:4326",
                given.x, given.y);
        }
        if (const std::optional<geo::LonLat> place = crs->to_lon_lat(given)) {
            point = {place->lon_deg, place->lat_deg, point.elevation_m};
            if (on_earth(point)) return point;
        }
        throw Error("{}, {} lies outside the coordinate system that \"crs\" names", given.x,
                    given.y);
    }

    geo::World world_;
    bool may_guess_;
    std::map<std::string, NamedCrs> systems_;
};

/// Takes the unstated coordinates for degrees if they then lie on some ground, or else for those of
/// the first ground on which they do.
void place_unstated(GeoJsonReader& reader, const Grounds& grounds,
                    std::vector<std::string>& remarks) {
    std::vector<Point*> points;
    for (const std::size_t index : reader.unstated) {
        for (Path& path : reader.tracks[index].paths) {
            for (Point& point : path) points.push_back(&point);
        }
    }
    if (points.empty()) return;
    const auto any_lies_on = [&](const terrain::Site& site, const auto& place_of) {
        for (std::size_t i = 0; i < points.size(); i += points.size() / placed_probes + 1) {
            const std::optional<geo::LonLat> place = place_of(*points[i]);
            if (place && over_data(site, {place->lon_deg, place->lat_deg})) return true;
        }
        return false;
    };
    const bool fits_degrees =
        std::ranges::all_of(points, [](const Point* point) { return on_earth(*point); });
    const auto as_degrees = [](const Point& point) {
        return std::optional(geo::LonLat{point.east, point.north});
    };
    if (fits_degrees && std::ranges::any_of(grounds, [&](const terrain::Site* site) {
            return any_lies_on(*site, as_degrees);
        }))
        return;
    for (const terrain::Site* site : grounds) {
        const geo::Pipeline pipeline(site->manifest().grid.pipeline);
        const auto on_grid = [&](const Point& point) {
            const auto place = pipeline.to_lon_lat({point.east, point.north});
            return place && on_earth({place->lon_deg, place->lat_deg}) ? place : std::nullopt;
        };
        if (!any_lies_on(*site, on_grid)) continue;
        for (Point* point : points) {
            const std::optional<geo::LonLat> place = on_grid(*point);
            if (!place)
                throw Error("{}, {} lies outside the dataset's coordinate system", point->east,
                            point->north);
            *point = {place->lon_deg, place->lat_deg, point->elevation_m};
        }
        remarks.emplace_back("it states no coordinate system, and is taken to be in the dataset's");
        return;
    }
    if (fits_degrees) return;
    throw Error(
        "it states no coordinate system, and {}, {} lies on the data neither in the dataset's "
        "nor in degrees. Convert it with overfly-data vectors --crs",
        points[0]->east, points[0]->north);
}

}  // namespace

std::vector<Track> parse_geojson(std::string_view text, geo::World world, const Grounds& grounds,
                                 std::vector<std::string>& remarks) {
    GeoJsonReader reader(world, /*may_guess=*/!grounds.empty());
    std::size_t at = 0;
    for (int count = 0; (at = text.find_first_not_of(" \t\r\n\x1e,", at)) != text.npos; ++count) {
        const Piece piece = next_piece(text, at);
        const Json json = parse(text, piece);
        try {
            reader.read(json, nullptr);
        } catch (const Error& error) {
            std::string place = count > 0 ? place_in(text, piece.offset) + ": " : "";
            if (!reader.pointer.empty()) place += "at " + reader.pointer + ": ";
            throw Error("{}{}", place, error.what());
        }
    }
    if (reader.is_in_doubt && !grounds.empty()) place_unstated(reader, grounds, remarks);
    return std::move(reader.tracks);
}

}  // namespace overfly::tracks
