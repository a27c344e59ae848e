#pragma once

// What the program does with no window. Each throws Error.

#include "client/app/options.hpp"
#include "client/engine/state.hpp"

namespace overfly::app {

/// --screenshot: streams one view to its end, and writes it.
void take_screenshot(const Options& options);
/// --export: films a camera path, or a flight along a track.
void export_film(const Options& options);
/// --fill-cache: fetches every tile that touches an area into the disk cache.
void fill_cache(const Options& options);
/// --calibrate: measures a file, and stores the result in it.
void calibrate_file(const Options& options);

/// What the user of one of those should know about the layers and their links.
void print_warnings(const engine::State& state);

}  // namespace overfly::app
