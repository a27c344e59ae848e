#pragma once

#include <optional>

#include "client/app/pilot_flags.hpp"
#include "client/film/path.hpp"
#include "client/tracks/track.hpp"

namespace overfly::app {

/// Whether a file is a camera path rather than tracks: both may end in .json. Throws Error.
bool holds_camera_path(const std::filesystem::path& file);

/// The same options with each of `files` put among the tracks, or taken as the camera path. Throws
/// Error.
PilotOptions sorted_out(PilotOptions options);

/// What the command line's files hold.
struct PilotFiles {
    std::optional<film::Path> path;
    std::vector<tracks::Line> lines;
};

/// Throws Error.
PilotFiles read_pilot_files(const PilotOptions& given, const geo::World& world);

}  // namespace overfly::app
