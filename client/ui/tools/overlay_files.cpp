#include "client/ui/tools/overlay_files.hpp"

#include <algorithm>
#include <list>

#include "client/desktop/data_tool.hpp"
#include "client/navigation/track_lines.hpp"
#include "client/terrain/picking.hpp"
#include "common/base/error.hpp"
#include "common/base/names.hpp"
#include "common/platform/files.hpp"
#include "common/text/text_file.hpp"

namespace overfly::ui::tools {

using desktop::DataTool;

bool named_like_overlay(const std::filesystem::path& path) {
    return tracks::named_like_tracks(path) || path.extension() == ".json";
}

bool named_like_vectors(const std::filesystem::path& path) {
    constexpr std::array endings{".kml", ".kmz", ".shp", ".gpkg", ".dxf", ".csv", ".zip", ".fgb"};
    return std::ranges::count(endings, ending_of(path)) > 0;
}

bool holds_vectors(const std::filesystem::path& path) try {
    if (std::ranges::count(std::array{".shp", ".dxf", ".csv", ".fgb"}, ending_of(path)) > 0)
        return true;
    DataTool({"vectors", absolute(path)}).finish();
    return true;
} catch (const Error&) {
    return false;
}

std::vector<OverlayFile> identified(std::vector<OverlayFile> files) {
    using Kind = OverlayFile::Kind;
    for (OverlayFile& file : files) {
        if (named_like_vectors(file.path) && file.kind == Kind::unknown) file.kind = Kind::tracks;
        if (file.kind != Kind::unknown) continue;
        const std::string text = text::read_file(file.path, tracks::max_file_bytes);
        const bool is_path = text.find("\"keyframes\"") != std::string::npos &&
                             text.find("\"coordinates\"") == std::string::npos;
        file.kind = is_path ? Kind::camera_path : Kind::tracks;
    }
    const auto paths = std::ranges::stable_partition(
        files, [](const OverlayFile& file) { return file.kind == Kind::tracks; });
    if (paths.size() > 1)
        throw Error("name one camera path; {} is a second", paths[1].path.string());
    return files;
}

std::vector<tracks::Track> read_overlay(const std::filesystem::path& file, const geo::World& world,
                                        const tracks::Grounds& grounds,
                                        std::vector<std::string>& remarks) {
    std::vector<std::string> own;
    std::string content;
    if (named_like_vectors(file)) {
        const platform::TemporaryFolder folder;
        own = DataTool({"vectors", absolute(file), "-o", folder.path() / "features.geojson"})
                  .finish();
        content = text::read_file(folder.path() / "features.geojson", 4 * tracks::max_file_bytes);
    } else {
        content = text::read_file(file, tracks::max_file_bytes);
    }
    std::vector<tracks::Track> found;
    try {
        found = tracks::parse_tracks(content, world, grounds, own);
    } catch (const Error& error) {
        throw Error("{}: {}", file.string(), error.what());
    }
    const auto touches_data = [&](bool swapped) {
        return std::ranges::any_of(found, [&](const tracks::Track& track) {
            return std::ranges::any_of(navigation::places_of(track), [&](geo::Place place) {
                if (swapped) std::swap(place.east, place.north);
                return std::ranges::any_of(
                    grounds, [&](const terrain::Site* site) { return over_data(*site, place); });
            });
        });
    };
    if (!touches_data(false)) {
        own.emplace_back(
            touches_data(true)
                ? "no point of it lies on the data. Its longitudes and latitudes seem to be swapped"
                : "no point of it lies on the data");
    }
    for (const std::string& remark : own)
        remarks.push_back(fmt::format("{}: {}.", file.filename().string(), remark));
    return found;
}

Overlays read_overlays(const std::vector<OverlayFile>& files, const engine::State& state) {
    const geo::World world(state.manifest->grid.pipeline.empty());
    std::list<terrain::Site> sites;
    tracks::Grounds grounds;
    for (const engine::LayerState& layer : state.layers) {
        if (layer.manifest && !files.empty())
            grounds.push_back(&sites.emplace_back(layer.manifest));
    }
    Overlays overlays;
    std::vector<std::string> remarks;
    std::size_t count = 0;
    for (const OverlayFile& file : identified(files)) {
        if (file.kind == OverlayFile::Kind::camera_path) {
            overlays.path = film::Path::load(file.path, world);
            continue;
        }
        std::vector<tracks::Line> lines =
            navigation::lines_for(read_overlay(file.path, world, grounds, remarks), count);
        count += lines.size() > navigation::most_separate_tracks ? 1 : lines.size();
        std::ranges::move(lines, std::back_inserter(overlays.lines));
    }
    for (const std::string& remark : remarks) fmt::print(stderr, "overfly: {}\n", remark);
    return overlays;
}

}  // namespace overfly::ui::tools
