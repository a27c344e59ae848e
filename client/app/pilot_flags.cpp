#include "client/app/pilot_flags.hpp"

#include "client/film/reel.hpp"
#include "common/base/error.hpp"

namespace overfly::app {

void add_pilot_flags(Flags& flags, PilotOptions& options) {
    const auto named = [](const std::string& path) {
        if (path.empty()) throw Error("the name is empty");
        return path;
    };
    flags.group("Tracks and films");
    flags.texts(
        "--track", "FILE", "GPX or GeoJSON to drape on the ground; may be repeated",
        [=, &options](const std::string& path) { options.tracks.emplace_back(named(path)); });
    flags.text("--path", "FILE", "A camera path to play, or to export",
               [=, &options](const std::string& path) { options.camera_path = named(path); });
    flags.text("--export", "OUT.mp4",
               "Film the path, or else a flight along the first track, and exit; needs no display. "
               "A video (.mp4, .mkv, .mov, .webm) needs ffmpeg; a folder takes PNG frames",
               [=, &options](const std::string& path) { options.export_to = named(path); });
    flags.number("--fps", "N", "Frames a second of a film (default 30)", film::least_frames_per_s,
                 film::most_frames_per_s, options.frames_per_s);
    flags.toggle("--force", "Let --export replace a video or frames",
                 [&] { options.force = true; });
}

}  // namespace overfly::app
