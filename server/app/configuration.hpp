#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "server/core/log.hpp"
#include "server/core/settings.hpp"

namespace overfly::server {

/// All that the flags and the settings file can say.
struct Configuration {
    Settings settings;
    std::optional<net::Endpoint> http;
    Log::Level log_level = Log::Level::info;
};

/// One setting, known by the same name as a flag and as a key of the file.
struct Option {
    std::string name;
    std::string value_name;
    std::string help;
    /// Throws Error.
    std::function<void(const std::string& value)> set;

    bool takes_path() const { return value_name == "FILE"; }
};

/// They write into `configuration`, which must outlive them.
std::vector<Option> options_of(Configuration& configuration);

bool tokens_travel_in_the_clear(const Configuration& configuration);

/// Throws Error, which never quotes the token, if a client could not send it.
void add_token(Settings& settings, const std::string& dataset, const std::string& token);

/// One token a line; blank lines and those that start with # are skipped. Throws Error.
void add_token_file(Settings& settings, const std::string& dataset,
                    const std::filesystem::path& path);

/// A small text file as UTF-8, whether it was saved as that or as UTF-16, with or without a byte
/// order mark. Throws Error.
std::string read_text_file(const std::filesystem::path& path);

}  // namespace overfly::server
