#pragma once

#include <functional>
#include <map>
#include <string>
#include <vector>

#include "client/render/look.hpp"

namespace overfly::render {

/// A command-line flag that takes one value.
struct LookFlag {
    const char* name;
    const char* form;
    const char* help;
    /// Throws Error, with a message that starts with the flag's name.
    std::function<void(const std::string&)> take;
};

/// The flags for the sun, the air, shadows, contours, slopes and quality. They write to `look`.
std::vector<LookFlag> look_flags(Look& look);

/// Those flags, each followed by its value, for all that differs from the default. No word needs
/// quoting in a shell.
std::vector<std::string> look_arguments(const Look& look);

/// The same by the flags' names with no dashes, and without those that only set the quality.
std::map<std::string, std::string> settings_of(const Look& look);
/// The look that has those settings, and the quality of `look`. Throws Error.
Look with_settings(const Look& look, const std::map<std::string, std::string>& settings);

}  // namespace overfly::render
