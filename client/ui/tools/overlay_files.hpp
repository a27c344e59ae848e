#pragma once

#include <filesystem>
#include <optional>

#include "client/engine/state.hpp"
#include "client/film/path.hpp"
#include "client/tracks/reading.hpp"

namespace overfly::ui::tools {

/// A file that is opened over a dataset.
struct OverlayFile {
    enum class Kind { unknown, tracks, camera_path };

    std::filesystem::path path;
    Kind kind = Kind::unknown;
    /// A camera path then plays as soon as there is something to see.
    bool from_command_line = false;
};

/// As GPX, GeoJSON and camera paths are.
bool named_like_overlay(const std::filesystem::path& path);
/// As the files are that overfly-data converts. Some of those formats may hold rasters instead.
bool named_like_vectors(const std::filesystem::path& path);
/// For a file that is named so. It asks overfly-data where the name leaves a doubt.
bool holds_vectors(const std::filesystem::path& path);

/// The same files, each with its kind, and the camera path last. Tracks and camera paths may both
/// end in .json, so it looks inside. Throws Error, also for a second camera path.
std::vector<OverlayFile> identified(std::vector<OverlayFile> files);

/// Reads tracks or any vector file. Each of the `remarks` is a sentence that names the file. Throws
/// Error.
std::vector<tracks::Track> read_overlay(const std::filesystem::path& file, const geo::World& world,
                                        const tracks::Grounds& grounds,
                                        std::vector<std::string>& remarks);

struct Overlays {
    std::optional<film::Path> path;
    std::vector<tracks::Line> lines;
};

/// For work with no window, and so with its remarks on standard error. Throws Error.
Overlays read_overlays(const std::vector<OverlayFile>& files, const engine::State& state);

}  // namespace overfly::ui::tools
