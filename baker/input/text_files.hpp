#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>

/// Text as people save it: with a byte-order mark, in UTF-16, and with any line ends. A source is
/// anything that GDAL can open as a file.
namespace overfly::baker {

/// Lines count from 1. Of UTF-16, only ASCII is kept. Returns false if the file cannot be opened.
bool for_each_line(const std::string& source,
                   const std::function<void(std::int64_t number, std::string_view line)>& visit);

/// All of a small file, with Unix line ends; nothing if it cannot be opened.
std::optional<std::string> read_text(const std::string& source);

/// The same file as GDAL's text drivers can take it: with no byte-order mark, and not in UTF-16.
std::string as_plain_text(const std::string& source);

/// Keeps `text` in memory until the program ends, and returns its source.
std::string source_in_memory(const std::string& name, std::string_view text);

/// With a decimal point or a decimal comma; nothing if that is not all that `text` is.
std::optional<double> parse_number(std::string_view text);

}  // namespace overfly::baker
