#include "client/app/pilot_files.hpp"

#include <utility>

#include "client/navigation/track_lines.hpp"
#include "client/tracks/reading.hpp"
#include "common/base/error.hpp"
#include "common/text/text_file.hpp"

namespace overfly::app {

bool holds_camera_path(const std::filesystem::path& file) {
    const std::string text = text::read_file(file, tracks::max_file_bytes);
    return text.find("\"keyframes\"") != std::string::npos &&
           text.find("\"coordinates\"") == std::string::npos;
}

PilotOptions sorted_out(PilotOptions options) {
    for (const std::filesystem::path& file : std::exchange(options.files, {})) {
        if (!holds_camera_path(file)) {
            options.tracks.push_back(file);
        } else if (!std::exchange(options.camera_path, file).empty()) {
            throw Error("name one camera path; {} is a second", file.string());
        }
    }
    return options;
}

PilotFiles read_pilot_files(const PilotOptions& given, const geo::World& world) {
    const PilotOptions options = sorted_out(given);
    PilotFiles files;
    if (!options.camera_path.empty()) files.path = film::Path::load(options.camera_path, world);
    for (const std::filesystem::path& file : options.tracks) {
        for (tracks::Track& track : tracks::read_tracks(file, world))
            files.lines.push_back(navigation::line_for(std::move(track), files.lines.size()));
    }
    return files;
}

}  // namespace overfly::app
