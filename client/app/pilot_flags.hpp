#pragma once

#include <filesystem>
#include <vector>

#include "client/app/flags.hpp"

namespace overfly::app {

struct PilotOptions {
    /// For Pilot::open().
    std::vector<std::filesystem::path> files;

    /// Whether they call for work with no window.
    bool headless() const { return false; }
};

void add_pilot_flags(Flags& flags, PilotOptions& options);

}  // namespace overfly::app
