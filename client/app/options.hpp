#pragma once

#include <filesystem>
#include <optional>

#include "client/app/destination.hpp"
#include "client/camera/globe.hpp"
#include "client/desktop/sources.hpp"
#include "client/desktop/tokens.hpp"
#include "client/ui/tools/overlay_files.hpp"
#include "client/ui/tuning.hpp"

namespace overfly::app {

using ui::tools::OverlayFile;

struct Options {
    std::vector<std::string> arguments;
    /// It is empty for the start screen. Its overlays are among `overlays`.
    Destination destination;
    /// All but the source and the token, which each layer has of its own.
    desktop::SourceOptions link;
    desktop::Tokens tokens;
    bool bakes_codebooks = false;  ///< For any rasters that are opened.
    ui::Tuning tuning;
    std::vector<OverlayFile> overlays;
    camera::Lens lens;
    bool size_given = false;
    /// A source that cannot be opened is reported in the window, and does not end the program.
    bool stays_open = false;
    std::filesystem::path screenshot;
    std::filesystem::path stats;
    std::filesystem::path export_to;
    bool force = false;  ///< Lets the export replace what is there.
    /// West, south, east and north: fetch this into the cache, and exit.
    std::optional<std::array<double, 4>> fill_area;
    /// Measure the source, which is a file, store the result in it, and exit.
    bool calibrate = false;

    bool headless() const {
        return calibrate || fill_area || !screenshot.empty() || !export_to.empty();
    }
};

/// Nothing if it has printed the help or the version. Throws Error.
std::optional<Options> parse_options(int argc, const char* const* argv);

/// Sets what a scene file says of the look, if the destination is one. Throws Error.
void take_look(const Destination& destination, ui::Tuning& tuning);
/// The look, as a scene file keeps it.
std::map<std::string, std::string> look_of(const ui::Tuning& tuning);

/// `base`, but for what the command line and its scene file set.
ui::Tuning overridden(const ui::Tuning& base, const Options& options);

/// The same pose in a world whose heights are `factor` times as great.
inline std::optional<camera::Pose> stretched(const std::optional<camera::Pose>& pose,
                                             double factor) {
    return pose ? std::optional(stretched(*pose, factor)) : std::nullopt;
}

}  // namespace overfly::app
