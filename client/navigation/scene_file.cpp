#include "client/navigation/scene_file.hpp"

#include <algorithm>
#include <array>
#include <fstream>

#include "client/navigation/saved_json.hpp"
#include "common/base/error.hpp"
#include "common/base/percent_encoding.hpp"
#include "common/text/text_file.hpp"

namespace overfly::navigation {
namespace {

namespace fs = std::filesystem;

constexpr const char* scene_format = "overfly-scene";
constexpr int scene_version = 1;
constexpr std::size_t max_corners = 100'000;

constexpr std::array comparison_names{"off", "swipe", "difference"};
constexpr std::array marking_names{"line", "area", "viewshed", "sight"};
constexpr std::array base_names{"rim", "lowest", "height", "layer-below"};

bool is_address(const std::string& source) {
    return source.find("://") < source.find('/');
}

std::string text_of(const Json& value, const char* what) {
    if (!value.is_string()) throw Error("{} takes text in quotes", what);
    return value;
}

template <typename Enum, std::size_t count>
void read_name(const Json& object, const char* key, const std::array<const char*, count>& names,
               Enum& value) {
    if (!object.contains(key)) return;
    const auto found = std::ranges::find(names, object[key]);
    if (found == names.end()) throw Error("\"{}\" takes one of {}", key, as_json(names));
    value = static_cast<Enum>(found - names.begin());
}

void read_number(const Json& object, const char* key, double least, double most, auto& value) {
    if (object.contains(key)) value = number(object, key, least, most);
}

void read_truth(const Json& object, const char* key, bool& value) {
    if (!object.contains(key)) return;
    if (!object[key].is_boolean()) throw Error("\"{}\" takes true or false", key);
    value = object[key];
}

class SceneReader {
public:
    explicit SceneReader(fs::path folder) : folder_(std::move(folder)) {}

    SceneFile read(const Json& root) {
        require_format(root, scene_format, scene_version);
        for_each_entry(root, "layers", "layer", [&](const Json& layer) { read_layer(layer); });
        if (scene_.layers.empty() || scene_.layers.size() > max_layers)
            throw Error("a scene has from 1 to {} layers", max_layers);
        scene_.stacking.is_ordered = true;
        read_name(root, "compare", comparison_names, scene_.stacking.comparison);
        read_number(root, "threshold_m", 0, 1e5, scene_.stacking.threshold_m);
        read_number(root, "divider", 0, 1, scene_.divider);
        if (root.contains("overlays")) {
            for_each_entry(root, "overlays", "overlay",
                           [&](const Json& path) { scene_.overlays.push_back(path_of(path)); });
        }
        if (root.contains("look")) read_look(root["look"]);
        if (root.contains("camera")) read_camera(root["camera"]);
        if (root.contains("measurements")) {
            for_each_entry(root, "measurements", "measurement",
                           [&](const Json& marking) { read_marking(marking); });
        }
        return std::move(scene_);
    }

private:
    /// A name that is not UTF-8 stands percent-encoded, in braces.
    fs::path path_of(const Json& value) const {
        const std::string text = value.is_object()
                                     ? percent_decoded(text_of(member(value, "encoded"), "a file"))
                                     : text_of(value, "a file");
        if (text.empty() || text.find('\0') != std::string::npos) throw Error("a file has no name");
        return folder_ / text;
    }

    void read_layer(const Json& object) {
        LayerOrigin& origin = scene_.layers.emplace_back();
        read_truth(object, "sample", origin.sample);
        if (object.contains("rasters")) {
            for_each_entry(object, "rasters", "raster",
                           [&](const Json& path) { origin.rasters.push_back(path_of(path)); });
        }
        if (object.contains("answers")) {
            for_each_entry(object, "answers", "answer", [&](const Json& answer) {
                origin.answers.push_back(text_of(answer, "an answer"));
            });
            require_plain_answers(origin.answers);
        }
        if (!origin.sample && origin.rasters.empty()) {
            const Json& source = member(object, "source");
            origin.dataset = source.is_string() && is_address(source) ? source.get<std::string>()
                                                                      : path_of(source).string();
        }
        engine::LayerChoice& choice =
            scene_.stacking.choice(static_cast<int>(scene_.layers.size()) - 1);
        read_truth(object, "shown", choice.shown);
        if (object.contains("opacity"))
            choice.opacity = static_cast<float>(number(object, "opacity", 0, 1));
        read_number(object, "offset_m", -1e5, 1e5, choice.offset_m);
    }

    /// They reach the baker's command line, and a scene may come from anyone.
    static void require_plain_answers(const std::vector<std::string>& answers) {
        constexpr std::array allowed{"--align-heights", "--bands",     "--columns", "--crs",
                                     "--dem",           "--dem-crs",   "--imagery", "--imagery-crs",
                                     "--layer",         "--leave-out", "--ramp"};
        for (const std::string& answer : answers) {
            const std::string flag = answer.substr(0, answer.find('='));
            if (std::ranges::count(allowed, flag) == 0) {
                throw Error("{} is no answer to a question of the baker", as_json(flag));
            }
        }
    }

    void read_look(const Json& object) {
        if (!object.is_object()) throw Error("\"look\" takes settings in {{ }}");
        scene_.look.emplace();
        for (const auto& [name, value] : object.items())
            (*scene_.look)[name] = value.is_string() ? value.get<std::string>() : as_json(value);
    }

    void read_camera(const Json& object) {
        scene_.pose = {{number(object, "east", -farthest_m, farthest_m),
                        number(object, "north", -farthest_m, farthest_m),
                        number(object, "height_m", -farthest_m, farthest_m)},
                       number(object, "heading_deg", -1e6, 1e6),
                       number(object, "pitch_deg", -90, 90)};
        read_number(object, "fov_deg", 0.01, 170, scene_.fov_deg);
    }

    void read_marking(const Json& object) {
        Marking& marking = scene_.markings.emplace_back();
        member(object, "kind");
        read_name(object, "kind", marking_names, marking.kind);
        if (object.contains("name")) marking.name = text_of(object["name"], "\"name\"");
        marking.rings.clear();
        for_each_entry(object, "corners", "list of corners", [&](const Json& ring) {
            if (!ring.is_array() || ring.size() > max_corners)
                throw Error("it takes up to {} corners in [ ]", max_corners);
            std::vector<geo::Place>& corners = marking.rings.emplace_back();
            for (const Json& corner : ring) {
                const auto is_coordinate = [](const Json& value) {
                    return value.is_number() && std::abs(value.get<double>()) <= farthest_m;
                };
                if (!corner.is_array() || corner.size() != 2 ||
                    !std::all_of(corner.begin(), corner.end(), is_coordinate)) {
                    throw Error("a corner is [east, north]");
                }
                corners.push_back({corner[0], corner[1]});
            }
        });
        if (marking.rings.empty()) marking.rings.emplace_back();
        read_name(object, "base", base_names, marking.base);
        read_number(object, "base_height_m", -1e6, 1e6, marking.base_height_m);
        read_truth(object, "shaded", marking.shades);
        read_number(object, "eye_m", 0, 1e5, marking.eye_m);
        read_number(object, "target_m", 0, 1e5, marking.target_m);
        read_number(object, "radius_m", 0.01, 1e6, marking.radius_m);
    }

    fs::path folder_;
    SceneFile scene_;
};

using OrderedJson = nlohmann::ordered_json;

/// Links are followed first, since ".." after one does not undo it.
OrderedJson relative_to(const fs::path& folder, const fs::path& path) {
    std::error_code error;
    const fs::path whole = fs::absolute(path);
    const fs::path way = fs::relative(whole.parent_path(), folder, error);
    std::string text = (way.empty() ? whole : (way / whole.filename()).lexically_normal()).string();
    if (is_address(text)) text = fmt::format("./{}", text);
    if (text::to_utf8(text) == text) return text;
    return {{"encoded", percent_encoded(text)}};
}

OrderedJson layer_json(const fs::path& folder, const LayerOrigin& origin,
                       const engine::LayerChoice& choice) {
    OrderedJson layer;
    if (origin.sample) layer["sample"] = true;
    for (const fs::path& raster : origin.rasters)
        layer["rasters"].push_back(relative_to(folder, raster));
    if (!origin.answers.empty()) layer["answers"] = origin.answers;
    if (layer.is_null()) {
        layer["source"] = is_address(origin.dataset) ? OrderedJson(origin.dataset)
                                                     : relative_to(folder, origin.dataset);
    }
    if (!choice.shown) layer["shown"] = false;
    if (choice.opacity != 1) layer["opacity"] = std::round(1000.0 * choice.opacity) / 1000;
    if (choice.offset_m != 0) layer["offset_m"] = choice.offset_m;
    return layer;
}

OrderedJson marking_json(const Marking& marking) {
    OrderedJson object{{"kind", marking_names[static_cast<int>(marking.kind)]},
                       {"name", marking.name}};
    if (marking.kind == Marking::Kind::area) {
        if (!marking.shades) object["shaded"] = false;
        object["base"] = base_names[static_cast<int>(marking.base)];
        if (marking.base == Marking::Base::height) object["base_height_m"] = marking.base_height_m;
    } else if (marking.kind != Marking::Kind::line) {
        object["eye_m"] = marking.eye_m;
        object["target_m"] = marking.target_m;
        if (marking.kind == Marking::Kind::viewshed) object["radius_m"] = marking.radius_m;
    }
    for (const std::vector<geo::Place>& ring : marking.rings) {
        OrderedJson& corners = object["corners"].emplace_back(OrderedJson::array());
        for (const geo::Place& corner : ring) corners.push_back({corner.east, corner.north});
    }
    return object;
}

/// An entry of a list takes one line, so that the file is easy to edit and to compare.
std::string laid_out(const OrderedJson& root) {
    const auto line = [](const OrderedJson& value) {
        return value.dump(-1, ' ', false, OrderedJson::error_handler_t::replace);
    };
    std::string text;
    for (const auto& [key, value] : root.items()) {
        text += fmt::format("{}\n  \"{}\": ", text.empty() ? "{" : ",", key);
        if (!value.is_array()) text += line(value);
        for (std::size_t i = 0; value.is_array() && i < value.size(); ++i) {
            text += fmt::format("{}\n    {}{}", i == 0 ? "[" : ",", line(value[i]),
                                i + 1 == value.size() ? "\n  ]" : "");
        }
    }
    return text + "\n}\n";
}

}  // namespace

std::string LayerOrigin::where() const {
    return rasters.empty() ? dataset : rasters.front().string();
}

std::string LayerOrigin::name() const {
    if (sample) return "the sample";
    if (rasters.size() > 1)
        return fmt::format("{} and {} more", rasters.front().filename().string(),
                           rasters.size() - 1);
    return is_address(where()) ? dataset : fs::path(where()).filename().string();
}

bool is_scene_file(const fs::path& file) {
    std::error_code error;
    if (!fs::is_regular_file(file, error)) return false;
    if (file.filename().string().ends_with(".scene.json")) return true;
    std::string start(1024, ' ');
    std::ifstream(file, std::ios::binary).read(start.data(), std::ssize(start));
    std::erase(start, '\0');
    return start.find(fmt::format("\"{}\"", scene_format)) != std::string::npos &&
           start.find("\"format\"") != std::string::npos;
}

SceneFile read_scene_file(const fs::path& file) {
    const std::string text = text::read_file(file, max_json_bytes);
    try {
        return SceneReader(fs::absolute(file).parent_path()).read(parse_json(text));
    } catch (const Error& error) {
        throw Error("cannot read {}: {}", file.string(), error.what());
    }
}

void write_scene_file(const fs::path& file, const SceneFile& scene) {
    const fs::path folder = fs::absolute(file).parent_path();
    OrderedJson root{{"format", scene_format}, {"version", scene_version}};
    engine::Stacking stacking = scene.stacking;
    for (int id = 0; id < std::ssize(scene.layers); ++id) stacking.choice(id);
    for (const engine::LayerChoice& choice : stacking.layers)
        root["layers"].push_back(layer_json(folder, scene.layers.at(choice.id), choice));
    if (stacking.comparison != engine::Comparison::none)
        root["compare"] = comparison_names[static_cast<int>(stacking.comparison)];
    if (stacking.threshold_m) root["threshold_m"] = *stacking.threshold_m;
    if (stacking.comparison == engine::Comparison::swipe) root["divider"] = scene.divider;
    for (const fs::path& overlay : scene.overlays)
        root["overlays"].push_back(relative_to(folder, overlay));
    if (scene.look) root["look"] = *scene.look;
    if (scene.pose) {
        const auto& [place, heading_deg, pitch_deg] = *scene.pose;
        root["camera"] = {{"east", place.east},
                          {"north", place.north},
                          {"height_m", place.height_m},
                          {"heading_deg", heading_deg},
                          {"pitch_deg", pitch_deg}};
        if (scene.fov_deg) root["camera"]["fov_deg"] = *scene.fov_deg;
    }
    for (const Marking& marking : scene.markings)
        root["measurements"].push_back(marking_json(marking));
    text::write_atomically(file, laid_out(root));
}

}  // namespace overfly::navigation
