#include "common/text/csv.hpp"

#include "common/text/text_file.hpp"

namespace overfly::text {

std::string csv_text(std::string_view text) {
    const std::size_t first = text.find_first_not_of(" \t\r\n");
    const bool is_formula =
        first != text.npos && std::string_view("=+-@").find(text[first]) != text.npos;
    const bool is_number = text.find_first_of("0123456789") != text.npos &&
                           text.find_first_not_of("0123456789 .,:/-+%eE") == text.npos;
    std::string cell = is_formula || is_number ? "\"'" : "\"";
    for (const char byte : to_utf8(text)) cell.append(byte == '"' ? 2 : 1, byte);
    return cell + '"';
}

}  // namespace overfly::text
