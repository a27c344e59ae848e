#include "client/app/destination.hpp"

#include <algorithm>
#include <array>
#include <fstream>

#include "client/desktop/address.hpp"
#include "client/ui/tools/overlay_files.hpp"
#include "common/base/error.hpp"
#include "common/base/names.hpp"

namespace overfly::app {
namespace {

namespace fs = std::filesystem;

constexpr std::array raster_endings{".tif",     ".tiff", ".vrt", ".jp2",  ".img", ".asc",  ".hgt",
                                    ".dem",     ".dt0",  ".dt1", ".dt2",  ".bil", ".flt",  ".xyz",
                                    ".nc",      ".grd",  ".png", ".jpeg", ".jpg", ".webp", ".gpkg",
                                    ".mbtiles", ".zip",  ".gz",  ".csv",  ".kmz"};
/// GDAL finds these by itself, beside the raster that they describe.
constexpr std::array sidecar_endings{".tfw", ".tifw", ".jgw",  ".pgw",  ".j2w",  ".wld", ".prj",
                                     ".hdr", ".ovr",  ".msk",  ".xml",  ".aux",  ".rrd", ".dbf",
                                     ".shx", ".cpg",  ".tfwx", ".jgwx", ".pgwx", ".rpb"};

template <std::size_t count>
bool ends_in(const fs::path& path, const std::array<const char*, count>& endings) {
    const std::string ending = ending_of(path);
    return std::ranges::count(endings, ending) > 0;
}

bool named_as_dataset(const fs::path& path) {
    return ends_in(path, std::array{".overfly"});
}

bool is_dataset(const fs::path& path) {
    std::error_code error;
    if (named_as_dataset(path) || !fs::is_regular_file(path, error)) return named_as_dataset(path);
    // SQLite keeps the application's id there.
    std::string id(4, '\0');
    std::ifstream(path, std::ios::binary).seekg(68).read(id.data(), 4);
    return id == "OVFY";
}

bool holds_datasets(const fs::path& folder) {
    std::error_code error;
    for (fs::directory_iterator entry(folder, error), end; entry != end; entry.increment(error)) {
        if (named_as_dataset(entry->path())) return true;
    }
    return false;
}

fs::path made_absolute(const fs::path& path) {
    // Not made normal: ".." after a symbolic link does not undo it.
    const fs::path whole = fs::absolute(path);
    return whole.has_filename() ? whole : whole.parent_path();
}

}  // namespace

bool Destination::same_place(const Destination& other) const {
    return std::ranges::is_permutation(scene.layers, other.scene.layers,
                                       &navigation::LayerOrigin::same_place);
}

std::string Destination::where() const {
    const navigation::LayerOrigin& first = scene.layers.front();
    const std::string place = first.sample ? "The sample" : first.where();
    return scene.layers.size() == 1 ? place
                                    : fmt::format("{} and {} more", place, scene.layers.size() - 1);
}

std::string Destination::name() const {
    if (!file.empty()) return file.filename();
    return scene.layers.size() == 1 ? scene.layers[0].name()
                                    : fmt::format("{} layers", scene.layers.size());
}

ui::FileKind kind_of(const fs::path& path) {
    if (named_as_dataset(path) || path.string().ends_with(".scene.json"))
        return ui::FileKind::dataset;
    if (ui::tools::named_like_overlay(path)) return ui::FileKind::overlay;
    if (ends_in(path, raster_endings)) return ui::FileKind::raster;
    return ui::tools::named_like_vectors(path) ? ui::FileKind::overlay : ui::FileKind::other;
}

Destination destination_of(const std::vector<std::string>& sources, bool is_open) {
    Destination destination;
    std::vector<navigation::LayerOrigin> layers;
    std::vector<fs::path> rasters;
    std::vector<fs::path> sidecars;
    std::vector<fs::path> overlays;
    for (const std::string& given : sources) {
        const std::string source = desktop::without_file_scheme(given);
        std::error_code error;
        const bool address = desktop::parse_address(source).has_value();
        if (!address && !fs::exists(fs::status(source, error)))
            throw Error("cannot open {}: {}", source, error.message());
        if (address || is_dataset(source) || holds_datasets(source)) {
            layers.push_back({.dataset = source});
        } else if (navigation::is_scene_file(source)) {
            if (!destination.file.empty())
                throw Error("{} and {} are two scenes; open one at a time",
                            destination.file.string(), source);
            destination = {navigation::read_scene_file(source), source};
        } else if (ui::tools::named_like_overlay(source)) {
            overlays.emplace_back(source);
        } else {
            (ends_in(source, sidecar_endings) ? sidecars : rasters)
                .push_back(made_absolute(source));
        }
    }
    navigation::SceneFile& scene = destination.scene;
    // Beside rasters alone, a table holds their heights.
    const bool has_dataset = is_open || !layers.empty() || !scene.layers.empty();
    const auto others = std::ranges::stable_partition(rasters, [&](const fs::path& path) {
        return !ui::tools::named_like_vectors(path) ||
               (!has_dataset && ending_of(path) == ".csv") || !ui::tools::holds_vectors(path);
    });
    if (has_dataset || others.begin() != rasters.begin()) {
        overlays.insert(overlays.end(), others.begin(), others.end());
        rasters.erase(others.begin(), others.end());
    }
    if (rasters.empty() && layers.empty() && overlays.empty() && scene.layers.empty())
        rasters = sidecars;
    if (!rasters.empty()) layers.push_back({.rasters = std::move(rasters)});
    scene.layers.insert(scene.layers.end(), layers.begin(), layers.end());
    scene.overlays.insert(scene.overlays.end(), overlays.begin(), overlays.end());
    if (scene.layers.size() > navigation::max_layers)
        throw Error("at most {} layers open together; overfly-data merge joins datasets",
                    navigation::max_layers);
    return destination;
}

}  // namespace overfly::app
