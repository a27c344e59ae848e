#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "client/camera/view.hpp"
#include "client/engine/layer_choice.hpp"

namespace overfly::navigation {

/// Where one layer comes from: a dataset, rasters that are to be baked, or the sample.
struct LayerOrigin {
    std::string dataset;  ///< An address or a file.
    std::vector<std::filesystem::path> rasters;
    bool sample = false;
    /// The baker's flags that answer its questions about the rasters.
    std::vector<std::string> answers;

    bool same_place(const LayerOrigin& other) const {
        return dataset == other.dataset && rasters == other.rasters && sample == other.sample;
    }
    /// The address, or the first file's path.
    std::string where() const;
    /// For use until the dataset has given its title.
    std::string name() const;
};

/// Something that the user has drawn on the ground to be measured.
struct Marking {
    enum class Kind { line, area, viewshed, sight };
    /// What an area's volume is counted from.
    enum class Base { rim, lowest, height, layer_below };

    Kind kind = Kind::line;
    std::string name;
    /// An area's outline and then its holes. The other kinds have one list. Heights are not kept.
    std::vector<std::vector<geo::Place>> rings{1};
    Base base = Base::rim;
    double base_height_m = 0;
    double eye_m = 1.7;
    double target_m = 0;
    double radius_m = 5000;
    bool shades = true;  ///< Whether an area's cut and fill colour the ground.

    bool operator==(const Marking&) const = default;
};

/// All that makes one picture, as a scene file keeps it. It never holds a token.
struct SceneFile {
    std::vector<LayerOrigin> layers;
    /// Its ids count along `layers`.
    engine::Stacking stacking;
    /// Where a swipe divides the picture, as a share of its width.
    double divider = 0.5;
    /// Tracks, vector files and a camera path.
    std::vector<std::filesystem::path> overlays;
    /// The values of the flags for the look, by their names with no dashes. Those that it leaves
    /// out are at their defaults.
    std::optional<std::map<std::string, std::string>> look;
    std::optional<camera::Pose> pose;  ///< In true metres.
    std::optional<double> fov_deg;
    std::vector<Marking> markings;
};

constexpr std::size_t max_layers = 256;

/// By its content. False if it cannot be read.
bool is_scene_file(const std::filesystem::path& file);

/// Its paths come back absolute. Safe on untrusted input: throws Error, which names the file and
/// the place in it.
SceneFile read_scene_file(const std::filesystem::path& file);

/// Atomically, with every path relative to the file's folder. Throws Error.
void write_scene_file(const std::filesystem::path& file, const SceneFile& scene);

}  // namespace overfly::navigation
