#pragma once

#include "client/app/options.hpp"

namespace overfly::app {

/// Streams one view to its end and writes it, with no window. Throws Error.
void take_screenshot(const Options& options);

}  // namespace overfly::app
