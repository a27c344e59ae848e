#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace overfly {

/// Only A to Z change, so UTF-8 stays whole.
std::string lower_case(std::string_view text);

/// Without the spaces, tabs and line ends around it.
std::string trimmed(std::string_view text);

/// The extension, with its dot, in lower case.
std::string ending_of(const std::filesystem::path& path);

/// A path as it is typed, where `~` at its start is the home folder.
std::filesystem::path typed_path(const std::string& text);

}  // namespace overfly
