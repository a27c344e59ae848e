#include "baker/input/text_grids.hpp"

#include <algorithm>
#include <array>
#include <cctype>
#include <cmath>
#include <vector>

#include "baker/input/number_style.hpp"
#include "baker/input/text_files.hpp"
#include "common/base/error.hpp"
#include "common/base/names.hpp"

namespace overfly::baker {
namespace {

using Fields = std::vector<std::string_view>;
/// The fields that hold x, y and z.
using Columns = std::array<std::size_t, 3>;
using Place = std::array<double, 3>;

constexpr Columns first_three{0, 1, 2};
constexpr std::size_t max_tidied_points = 1 << 24;
constexpr double highest_ground_ft = 30'000;
constexpr std::string_view blanks = " \t\x1a";

[[noreturn]] void refuse_value(const RasterName& raster, std::int64_t line,
                               std::string_view value) {
    throw Error("line {} of {} has \"{}\" where a number belongs. Correct it", line, raster.name,
                value.substr(0, 40));
}

void split_words(std::string_view line, Fields& words) {
    words.clear();
    for (std::size_t at = 0; (at = line.find_first_not_of(blanks, at)) != line.npos;) {
        words.push_back(line.substr(at, line.find_first_of(blanks, at) - at));
        at += words.back().size();
    }
}

std::string_view trimmed(std::string_view text, std::string_view padding) {
    text.remove_prefix(std::min(text.find_first_not_of(padding), text.size()));
    return text.substr(0, text.find_last_not_of(padding) + 1);
}

/// A blank, for any run of them.
char separator_of(std::string_view line, const Fields& words) {
    const auto has = [&](char c) { return line.find(c) != line.npos; };
    if (has(';')) return ';';
    // Between blanks, a comma is part of a number.
    const bool all_numbers = std::ranges::all_of(words, [](std::string_view word) {
        return !word.ends_with(',') && is_written_number(trimmed(word, "\""));
    });
    if (words.size() >= 3 && all_numbers) return ' ';
    if (has('\t') && (!has(',') || std::ranges::count(line, '\t') >= 2)) return '\t';
    return has(',') ? ',' : ' ';
}

void split_fields(std::string_view line, Fields& fields) {
    split_words(line, fields);
    const char separator = separator_of(line, fields);
    if (separator != ' ') {
        fields.clear();
        bool quoted = false;
        for (std::size_t start = 0, at = 0; at <= line.size(); ++at) {
            if (at < line.size() && line[at] == '"') quoted = !quoted;
            if (at < line.size() && (quoted || line[at] != separator)) continue;
            fields.push_back(line.substr(start, at - start));
            start = at + 1;
        }
    }
    for (std::string_view& field : fields) field = trimmed(field, " \t\"");
}

/// 0, 1 or 2 for x, y or z.
std::optional<int> axis_called(std::string_view field) {
    std::string name = lower_case(trimmed(field, "#/ "));
    name.erase(std::ranges::find_if(name, [](char c) { return c < 'a' || c > 'z'; }), name.end());
    const auto is = [&](const char* letter, std::initializer_list<const char*> starts) {
        return name == letter || std::ranges::any_of(starts, [&](const char* start) {
                   return name.starts_with(start);
               });
    };
    if (is("x", {"lon", "lng", "east"})) return 0;
    if (is("y", {"lat", "north"})) return 1;
    if (is("z", {"alt", "elev", "height"})) return 2;
    return std::nullopt;
}

/// Where a header names x and y but no height, that is the first column after both, or else before.
std::optional<Columns> columns_named(const Fields& header) {
    const std::size_t none = header.size();
    Columns columns{none, none, none};
    for (std::size_t i = 0; i < header.size(); ++i) {
        if (const auto axis = axis_called(header[i])) columns[*axis] = std::min(columns[*axis], i);
    }
    const auto [first, last] = std::minmax(columns[0], columns[1]);
    if (header.size() < 3 || last == none) return std::nullopt;
    if (columns[2] == none) columns[2] = last + 1 < none ? last + 1 : first > 0 ? 0 : 1;
    return columns;
}

bool means_void(std::string_view field) {
    const std::string word = lower_case(field);
    return word.empty() || word == "nan" || word == "-nan" || word == "na" || word == "n/a" ||
           word == "#n/a" || word == "null";
}

/// Calls `visit` with each point. Returns whether GDAL would find the same ones.
template <typename Visit>
bool read_points(const RasterName& raster, NumberStyle& style, Visit visit) {
    std::optional<Columns> named;
    bool plain = true;
    bool started = false;
    int header_count = 0;
    std::string doubtful_height;
    double farthest = 0;
    Fields fields;
    for_each_line(raster.source, [&](std::int64_t number, std::string_view line) {
        split_fields(line, fields);
        if (std::ranges::all_of(fields, &std::string_view::empty)) return;
        const Columns columns = named.value_or(first_three);
        const auto field = [&](int axis) {
            return columns[axis] < fields.size() ? fields[columns[axis]] : "";
        };
        const auto is_number = [&](int axis) { return is_written_number(field(axis)); };
        started = started || (fields.size() >= 3 &&
                              std::ranges::count_if(std::array{0, 1, 2}, is_number) >= 2);
        if (!started) {
            if (!named) named = columns_named(fields);
            plain = plain && ++header_count == 1 && named.value_or(first_three) == first_three;
            return;
        }
        const std::array values{style.read(field(0)), style.read(field(1)), style.read(field(2))};
        const bool is_void = means_void(field(2));
        for (int axis = 0; axis < (is_void ? 2 : 3); ++axis) {
            if (!std::isfinite(values[axis].value_or(NAN)))
                refuse_value(raster, number, field(axis));
        }
        plain = plain && (!is_void || field(2) == "nan" || field(2) == "NaN") &&
                line.find('"') == line.npos;
        if (is_void) return;
        // Where commas are decimal, spreadsheets part fields by semicolons, or else quote them.
        if (field(2).find(',') != line.npos && line.find('"') != line.npos &&
            line.find(';') == line.npos) {
            doubtful_height = field(2);
            farthest = std::max(farthest, std::abs(*values[2]));
        }
        visit(Place{*values[0], *values[1], *values[2]});
    });
    if (!style.is_settled() && !doubtful_height.empty() && farthest * 1000 < highest_ground_ft) {
        throw Error(
            "{} has heights such as \"{}\", and no number in it shows whether that comma marks "
            "thousands or decimals. Save it with no thousands marks, and with decimal points",
            raster.name, doubtful_height);
    }
    return plain && !style.has_groups();
}

}  // namespace

void check_ascii_grid(const RasterName& raster, GDALDatasetH dataset) {
    const bool floats =
        GDALDataTypeIsFloating(GDALGetRasterDataType(GDALGetRasterBand(dataset, 1)));
    std::int64_t count = 0;
    Fields words;
    for_each_line(raster.source, [&](std::int64_t number, std::string_view line) {
        split_words(line, words);
        const bool is_header = count == 0 && !words.empty() && !means_void(words[0]) &&
                               std::isalpha(static_cast<unsigned char>(words[0][0])) != 0;
        if (is_header) return;
        for (const std::string_view word : words) {
            const std::optional<double> value = parse_number(word);
            // Old Windows programs write what is no number as in 1.#INF.
            const bool readable = floats ? value || word == "null" || word.find(".#") != word.npos
                                         : std::isfinite(value.value_or(NAN));
            if (!readable) refuse_value(raster, number, word);
        }
        count += std::ssize(words);
    });
    const int width = GDALGetRasterXSize(dataset);
    const int height = GDALGetRasterYSize(dataset);
    if (count != std::int64_t{width} * height) {
        throw Error("{} holds {} values, but its header promises {} × {}. Export it again",
                    raster.name, count, width, height);
    }
}

std::optional<std::string> tidy_points(const RasterName& raster, bool opened) {
    std::size_t count = 0;
    NumberStyle style;
    const bool plain = read_points(raster, style, [&](const Place&) { ++count; });
    if (count == 0 || (opened && plain)) return std::nullopt;
    if (count > max_tidied_points) {
        throw Error(
            "{} has over {} points, so it must be plain: rows of x, y and z, sorted by y and then "
            "x. Save it so, or as a GeoTIFF",
            raster.name, max_tidied_points);
    }
    std::vector<Place> points;
    points.reserve(count);
    read_points(raster, style, [&](const Place& point) { points.push_back(point); });
    std::ranges::sort(points, {},
                      [](const Place& point) { return std::pair(-point[1], point[0]); });
    std::string text;
    for (const auto& [x, y, z] : points) text += fmt::format("{} {} {}\n", x, y, z);
    return source_in_memory(raster.source, text);
}

}  // namespace overfly::baker
