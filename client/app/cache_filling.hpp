#pragma once

#include "client/app/options.hpp"

namespace overfly::app {

/// Fetches every tile that touches the options' area into the disk cache. Throws Error.
void fill_cache(const Options& options);

}  // namespace overfly::app
