#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace overfly::protocol {

/// Throws Error, which never quotes the token, unless both the protocol and HTTP can carry it.
void check_token(const std::string& token);

/// One token a line, and at least one. Blank lines and those that start with # are skipped.
/// Throws Error.
std::vector<std::string> read_token_file(const std::filesystem::path& path);

}  // namespace overfly::protocol
