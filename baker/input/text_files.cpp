#include "baker/input/text_files.hpp"

#include <algorithm>
#include <charconv>
#include <filesystem>
#include <memory>

#include <cpl_conv.h>
#include <cpl_vsi.h>

#include "baker/input/gdal_handles.hpp"
#include "common/base/error.hpp"

namespace overfly::baker {
namespace {

using File = std::unique_ptr<VSILFILE, int (*)(VSILFILE*)>;

constexpr std::string_view utf8_mark = "\xef\xbb\xbf";
constexpr std::string_view little_endian_mark = "\xff\xfe";
constexpr std::string_view big_endian_mark = "\xfe\xff";

bool is_utf16(std::string_view start) {
    return start.starts_with(little_endian_mark) || start.starts_with(big_endian_mark);
}

void narrow(std::string& units, bool little_endian) {
    for (std::size_t i = 0; i + 1 < units.size(); i += 2) {
        const char low = units[little_endian ? i : i + 1];
        units[i / 2] = units[little_endian ? i + 1 : i] == 0 && (low & 0x80) == 0 ? low : '?';
    }
    units.resize(units.size() / 2);
}

}  // namespace

bool for_each_line(const std::string& source,
                   const std::function<void(std::int64_t, std::string_view)>& visit) {
    const File file(VSIFOpenL(source.c_str(), "rb"), VSIFCloseL);
    if (!file) return false;
    const std::string start = read_bytes(source, 0, utf8_mark.size());
    VSIFSeekL(file.get(), is_utf16(start) ? 2 : start == utf8_mark ? start.size() : 0, SEEK_SET);
    std::string line;
    std::int64_t number = 0;
    char previous = 0;
    for (std::string piece;;) {
        piece.resize(1 << 16);
        piece.resize(VSIFReadL(piece.data(), 1, piece.size(), file.get()));
        if (piece.empty()) break;
        if (is_utf16(start)) narrow(piece, start.starts_with(little_endian_mark));
        for (const char c : piece) {
            if (c != '\r' && c != '\n') {
                line += c;
            } else if (c == '\r' || previous != '\r') {
                visit(++number, line);
                line.clear();
            }
            previous = c;
        }
    }
    if (!line.empty()) visit(++number, line);
    return true;
}

std::optional<std::string> read_text(const std::string& source) {
    std::string text;
    const auto add = [&](std::int64_t, std::string_view line) { text.append(line) += '\n'; };
    return for_each_line(source, add) ? std::optional(text) : std::nullopt;
}

std::string as_plain_text(const std::string& source) {
    const std::string start = read_bytes(source, 0, 64);
    // Raw heights may begin with the same two bytes.
    const auto is_text = [](char c) { return c == 0 || (c >= '\t' && c <= '~'); };
    if (is_utf16(start) && std::all_of(start.begin() + 2, start.end(), is_text) &&
        std::ranges::count(start, 0) == std::ssize(start) / 2 - 1) {
        return source_in_memory(source, read_text(source).value_or(""));
    }
    VSIStatBufL status;
    if (!start.starts_with(utf8_mark) || VSIStatL(source.c_str(), &status) != 0) return source;
    return fmt::format("/vsisubfile/3_{},{}", status.st_size - 3, source);
}

std::string source_in_memory(const std::string& name, std::string_view text) {
    std::string source = fmt::format("/vsimem/{:x}/{}", std::hash<std::string>{}(name),
                                     std::filesystem::path(name).stem().string() + ".txt");
    const File file(VSIFOpenL(source.c_str(), "wb"), VSIFCloseL);
    if (!file || VSIFWriteL(text.data(), 1, text.size(), file.get()) != text.size()) {
        throw Error("there is no memory left to read {}", name);
    }
    return source;
}

std::optional<double> parse_number(std::string_view text) {
    std::string digits(text.substr(text.starts_with('+') ? 1 : 0));
    std::ranges::replace(digits, ',', '.');
    double value = 0;
    const char* end = digits.data() + digits.size();
    const auto result = std::from_chars(digits.data(), end, value);
    if (digits.empty() || result.ptr != end) return std::nullopt;
    // The lowest double is a customary nodata, and rounding it in print takes it out of range.
    return result.ec == std::errc{} ? value : CPLAtof(digits.c_str());
}

}  // namespace overfly::baker
