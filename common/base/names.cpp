#include "common/base/names.hpp"

#include <cstdlib>

namespace overfly {

std::string lower_case(std::string_view text) {
    std::string result(text);
    for (char& c : result) {
        if (c >= 'A' && c <= 'Z') c = static_cast<char>(c - 'A' + 'a');
    }
    return result;
}

std::string trimmed(std::string_view text) {
    const std::size_t first = text.find_first_not_of(" \t\r\n");
    if (first == std::string::npos) return "";
    return std::string(text.substr(first, text.find_last_not_of(" \t\r\n") + 1 - first));
}

std::string ending_of(const std::filesystem::path& path) {
    return lower_case(path.extension().native());
}

std::filesystem::path typed_path(const std::string& text) {
    const char* home = std::getenv("HOME");
    return home && (text == "~" || text.starts_with("~/")) ? home + text.substr(1) : text;
}

}  // namespace overfly
