#pragma once

#include <cstdint>
#include <filesystem>

#include "client/navigation/scene_file.hpp"

namespace overfly::app {

/// The name of the dataset that a layer is baked into. It changes whenever a raster does, or
/// a file beside it with the same stem, or the version of Overfly.
std::filesystem::path baked_name(const navigation::LayerOrigin& origin, bool codebooks);

/// Marks `kept` as used now, and removes the bakes beside it that were used longest ago until all
/// fit in `limit_bytes`. It touches only files with names that baked_name() makes.
void prune_bakes(const std::filesystem::path& kept, std::uint64_t limit_bytes);

}  // namespace overfly::app
