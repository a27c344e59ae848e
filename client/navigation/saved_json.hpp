#pragma once

#include <functional>
#include <string>

#include <nlohmann/json.hpp>

/// Reading the JSON files that people may edit. Every function throws an Error that names the key
/// or the line, but not the file.
namespace overfly::navigation {

using Json = nlohmann::json;

constexpr std::size_t max_json_bytes = 32'000'000;
/// No coordinate in metres is larger.
constexpr double farthest_m = 1e9;

/// It allows comments and trailing commas, and refuses a key that stands twice.
Json parse_json(const std::string& text);
void require_format(const Json& root, const char* format, int version);

const Json& member(const Json& object, const char* key);
/// It may stand in quotes.
double number(const Json& object, const char* key, double least, double most);
/// Reads each entry of a list, and puts `entry` and its number before the news of a fault.
void for_each_entry(const Json& object, const char* key, const char* entry,
                    const std::function<void(const Json&)>& read);

/// On one line. Bytes that are not UTF-8 are replaced.
std::string as_json(const Json& value);

}  // namespace overfly::navigation
