#pragma once

#include <filesystem>

namespace overfly::app {

/// Overfly's folders by the XDG rules. They may not exist yet, and are empty paths for a user with
/// no home.
std::filesystem::path config_folder();
std::filesystem::path state_folder();
std::filesystem::path data_folder();
std::filesystem::path cache_folder();

}  // namespace overfly::app
