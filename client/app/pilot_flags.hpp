#pragma once

#include <filesystem>
#include <vector>

#include "client/app/flags.hpp"

namespace overfly::app {

struct PilotOptions {
    /// Tracks or camera paths, whichever they hold.
    std::vector<std::filesystem::path> files;
    std::vector<std::filesystem::path> tracks;
    std::filesystem::path camera_path;

    std::filesystem::path export_to;
    double frames_per_s = 30;
    bool force = false;

    /// Whether they call for work with no window.
    bool headless() const { return !export_to.empty(); }
};

void add_pilot_flags(Flags& flags, PilotOptions& options);

}  // namespace overfly::app
