#pragma once

#include <filesystem>
#include <optional>

#include "client/camera/view.hpp"
#include "client/ui/tuning.hpp"

namespace overfly::app {

struct Options {
    link::Options link;
    ui::Tuning tuning;
    std::optional<camera::Pose> pose;
    camera::Lens lens;
    std::filesystem::path screenshot;
    std::filesystem::path stats;
    /// West, south, east and north: fetch this into the cache, and exit.
    std::optional<std::array<double, 4>> fill_area;
    /// Measure the source, which is a file, store the result in it, and exit.
    bool calibrate = false;
};

/// Nothing if it has printed the help or the version. Throws Error.
std::optional<Options> parse_options(int argc, const char* const* argv);

}  // namespace overfly::app
