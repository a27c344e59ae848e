#include "client/app/recent_places.hpp"

#include <cmath>
#include <sstream>

#include "client/app/saved_toml.hpp"
#include "client/desktop/address.hpp"
#include "common/base/error.hpp"
#include "common/base/percent_encoding.hpp"
#include "common/text/text_file.hpp"

namespace overfly::app {
namespace {

/// A path need not be UTF-8, which TOML must be.
std::string escaped(const std::string& path) {
    const bool valid = text::to_utf8(path) == path;
    std::string result;
    for (const char c : path) {
        const auto byte = static_cast<unsigned char>(c);
        const bool plain = c != '%' && byte >= ' ' && (valid || byte < 0x80);
        result += plain ? std::string(1, c) : fmt::format("%{:02X}", byte);
    }
    return result;
}

std::optional<camera::Pose> read_pose(const toml::array* numbers) {
    if (!numbers || numbers->size() != 5) return std::nullopt;
    std::array<double, 5> values{};
    for (std::size_t i = 0; i < values.size(); ++i) {
        values[i] = (*numbers)[i].value_or<double>(NAN);
        if (!(std::abs(values[i]) <= (i == 4 ? 90 : 1e9))) return std::nullopt;
    }
    return camera::Pose{{values[0], values[1], values[2]}, values[3], values[4]};
}

navigation::LayerOrigin read_origin(const toml::table& table) {
    navigation::LayerOrigin origin{
        .dataset = percent_decoded(table["dataset"].value_or(std::string())),
        .sample = table["sample"].value_or(false)};
    if (const toml::array* rasters = table["rasters"].as_array()) {
        for (const toml::node& raster : *rasters)
            origin.rasters.emplace_back(percent_decoded(raster.value_or(std::string())));
    }
    if (const toml::array* answers = table["answers"].as_array()) {
        for (const toml::node& answer : *answers)
            origin.answers.push_back(percent_decoded(answer.value_or(std::string())));
    }
    return origin;
}

void read_layer(const toml::table& table, navigation::SceneFile& scene) {
    navigation::LayerOrigin origin = read_origin(table);
    if (origin.where().empty() && !origin.sample) return;
    const auto within = [&](const char* key, double least, double most, double otherwise) {
        const double value = table[key].value_or(otherwise);
        return value >= least && value <= most ? value : otherwise;
    };
    scene.stacking.layers.push_back(
        {static_cast<int>(scene.layers.size()), table["shown"].value_or(true),
         static_cast<float>(within("opacity", 0, 1, 1)), within("offset_m", -1e5, 1e5, 0)});
    scene.layers.push_back(std::move(origin));
}

/// The top layer stands in the place's own table, where release 0.1 finds it too.
RecentPlaces::Place read_place(const toml::table& table) {
    Destination destination{{.pose = read_pose(table["camera"].as_array())}, {}, true};
    read_layer(table, destination.scene);
    const toml::array* below = table["below"].as_array();
    for (std::size_t i = 0; below && i < std::min(below->size(), navigation::max_layers - 1); ++i) {
        if ((*below)[i].is_table()) read_layer(*(*below)[i].as_table(), destination.scene);
    }
    destination.scene.stacking.is_ordered = destination.scene.layers.size() > 1;
    return {table["title"].value_or(destination.name()), destination};
}

toml::table table_of(const navigation::LayerOrigin& origin, const engine::LayerChoice& choice) {
    toml::table table;
    toml::array rasters;
    for (const auto& raster : origin.rasters) rasters.push_back(escaped(raster));
    if (!rasters.empty()) table.insert("rasters", std::move(rasters));
    toml::array answers;
    for (const std::string& answer : origin.answers) answers.push_back(escaped(answer));
    if (!answers.empty()) table.insert("answers", std::move(answers));
    if (!origin.dataset.empty()) table.insert("dataset", escaped(origin.dataset));
    if (origin.sample) table.insert("sample", true);
    if (!choice.shown) table.insert("shown", false);
    if (choice.opacity != 1) table.insert("opacity", choice.opacity);
    if (choice.offset_m != 0) table.insert("offset_m", choice.offset_m);
    return table;
}

toml::table table_of(const RecentPlaces::Place& place) {
    const navigation::SceneFile& scene = place.destination.scene;
    engine::Stacking stacking = scene.stacking;
    toml::table table = table_of(scene.layers[0], stacking.choice(0));
    table.insert("title", text::to_utf8(place.title));
    toml::array below;
    for (int id = 1; id < std::ssize(scene.layers); ++id)
        below.push_back(table_of(scene.layers[id], stacking.choice(id)));
    if (!below.empty()) table.insert("below", std::move(below));
    if (const auto& pose = scene.pose) {
        table.insert("camera",
                     toml::array{pose->place.east, pose->place.north, pose->place.height_m,
                                 pose->heading_deg, pose->pitch_deg});
    }
    return table;
}

}  // namespace

RecentPlaces::RecentPlaces(std::filesystem::path path, std::vector<std::string>& warnings)
    : path_(std::move(path)), warnings_(warnings) {
    load();
}

void RecentPlaces::load() try {
    if (path_.empty()) return;
    const SavedToml saved = read_saved_toml(path_, warnings_);
    places_.clear();
    const toml::array* entries = saved.table["place"].as_array();
    for (std::size_t i = 0; entries && i < std::min(entries->size(), max_places); ++i) {
        if (!(*entries)[i].is_table()) continue;
        Place place = read_place(*(*entries)[i].as_table());
        if (!place.destination.empty()) places_.push_back(std::move(place));
    }
} catch (const Error& error) {
    warnings_.emplace_back(error.what());
    path_.clear();
}

void RecentPlaces::save() try {
    if (path_.empty()) return;
    toml::array entries;
    for (const Place& place : places_) entries.push_back(table_of(place));
    std::ostringstream text;
    text << toml::table{{"version", 1}, {"place", std::move(entries)}} << '\n';
    text::write_atomically(path_, text.str());
} catch (const Error& error) {
    warnings_.push_back(fmt::format("Recent places are not saved: {}", error.what()));
    path_.clear();
}

void RecentPlaces::remember(Place place) {
    Destination& destination = place.destination;
    navigation::SceneFile& scene = destination.scene;
    destination = {
        {.layers = scene.layers, .stacking = scene.stacking, .pose = scene.pose}, {}, true};
    for (navigation::LayerOrigin& layer : scene.layers) {
        if (!layer.dataset.empty() && !desktop::parse_address(layer.dataset))
            layer.dataset = std::filesystem::absolute(layer.dataset);
    }
    load();
    std::erase_if(places_,
                  [&](const Place& old) { return old.destination.same_place(destination); });
    places_.insert(places_.begin(), std::move(place));
    places_.resize(std::min(places_.size(), max_places));
    save();
}

void RecentPlaces::forget(const Destination& destination) {
    load();
    std::erase_if(places_,
                  [&](const Place& old) { return old.destination.same_place(destination); });
    save();
}

}  // namespace overfly::app
