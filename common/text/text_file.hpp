#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace overfly::text {

/// Text as editors save it, as UTF-8 with no byte-order mark. UTF-16 and UTF-32 are known by their
/// mark or their zero bytes, and what is not valid UTF-8 is taken as Windows-1252. Safe on
/// untrusted input: what cannot be decoded becomes U+FFFD.
std::string to_utf8(std::string_view bytes);

/// A whole file, through to_utf8(). Throws Error, also if it has more than `max_bytes`.
std::string read_file(const std::filesystem::path& path, std::size_t max_bytes);

/// Whatever happens, the file is left either as it was or whole. It makes the folder, and keeps a
/// symbolic link and the permissions. Throws Error.
void write_atomically(const std::filesystem::path& path, std::string_view text);

}  // namespace overfly::text
