#pragma once

#include "client/app/options.hpp"

namespace overfly::app {

/// Flies in a window until it is closed, or SIGINT or SIGTERM comes. Throws Error.
void run_viewer(const Options& options);

}  // namespace overfly::app
