#pragma once

#include <string>
#include <string_view>

namespace overfly::text {

/// Spreadsheets take a file that starts with this for UTF-8.
constexpr std::string_view csv_start = "\xEF\xBB\xBF";

/// Anybody's text as one cell. If a spreadsheet would take it for a formula, a number or a date, it
/// gets the apostrophe that marks text there.
std::string csv_text(std::string_view text);

}  // namespace overfly::text
