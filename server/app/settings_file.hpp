#pragma once

#include <filesystem>

#include "server/app/configuration.hpp"

namespace overfly::server {

/// Applies a TOML file. Its relative paths start from its own folder. Throws Error, naming the line
/// of a setting that is unknown or bad.
void apply_settings_file(const std::filesystem::path& path, Configuration& configuration);

}  // namespace overfly::server
