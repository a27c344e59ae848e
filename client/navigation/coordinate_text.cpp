#include "client/navigation/coordinate_text.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>

#include "client/navigation/map_link.hpp"
#include "common/base/error.hpp"

namespace overfly::navigation {
namespace {

using Axis = Coordinate::Axis;
using Replacement = std::pair<std::string_view, std::string_view>;

constexpr std::size_t max_text_bytes = 4000;

/// Degrees become ^, so that every mark is one byte.
constexpr auto typography = std::to_array<Replacement>(
    {{"°", "^"},      {"º", "^"},      {"˚", "^"},      {"*", "^"},     {"′", "'"},
     {"’", "'"},      {"‘", "'"},      {"´", "'"},      {"`", "'"},     {"ʹ", "'"},
     {"″", "\""},     {"”", "\""},     {"“", "\""},     {"ʺ", "\""},    {"''", "\""},
     {"−", "-"},      {"–", "-"},      {"—", "-"},      {"，", ","},    {"\u00A0", " "},
     {"\u202F", " "}, {"\u2009", " "}, {"\u3000", " "}, {"\u200B", ""}, {"\u200E", ""},
     {"\uFEFF", ""},  {"\t", " "},     {"\r", " "},     {"\n", " "}});

/// Each word as the letter that stands for it. Capitals name an axis and no hemisphere.
constexpr auto vocabulary = std::to_array<Replacement>(
    {{"north", "n"},    {"south", "s"},     {"east", "e"}, {"west", "w"},  {"lat", "N"},
     {"latitude", "N"}, {"northing", "N"},  {"lon", "E"},  {"lng", "E"},   {"long", "E"},
     {"easting", "E"},  {"longitude", "E"}, {"me", "e"},   {"mn", "n"},    {"deg", "^"},
     {"d", "^"},        {"min", "'"},       {"sec", "\""}, {"point", " "}, {"z", ";"},
     {"pointz", " "},   {"x", ";"},         {"y", ";"},    {"n", "n"},     {"s", "s"},
     {"e", "e"},        {"w", "w"},         {"sn", "\"n"}, {"ss", "\"s"},  {"se", "\"e"},
     {"sw", "\"w"},     {"m", "m"}});

enum class Comma { decimal, separator, thousands };

/// One number of a coordinate: its degrees, minutes or seconds, or a group of its digits.
struct Part {
    double value = 0;
    int whole_digits = 0;
    bool has_fraction = false;
    char unit = 0;
};

struct Draft {
    std::vector<Part> parts;
    bool negative = false;
    Axis axis = Axis::unknown;
};

bool is_digit(char letter) {
    return letter >= '0' && letter <= '9';
}

bool is_letter(char letter) {
    return letter >= 'a' && letter <= 'z';
}

std::size_t digits_at(std::string_view text, std::size_t at) {
    std::size_t count = 0;
    while (at + count < text.size() && is_digit(text[at + count])) ++count;
    return count;
}

[[noreturn]] void refuse() {
    throw Error("give two coordinates, such as 46.96, 9.81 or 46°57'36\"N 9°48'36\"E");
}

std::string plain_text(std::string_view given) {
    std::string text(given);
    for (char& letter : text) letter = letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter;
    for (const auto& [from, to] : typography) {
        for (std::size_t at = 0; (at = text.find(from, at)) != std::string::npos; at += to.size())
            text.replace(at, from.size(), to);
    }
    return text.erase(0, text.find_first_not_of(" <"));
}

/// Takes "32T" or "UTM zone 32 N" off the front, if an easting of six digits follows.
std::optional<UtmZone> take_zone(std::string& text) {
    std::size_t at = 0;
    const auto skip = [&](std::string_view word) {
        if (text.compare(at, word.size(), word) == 0) at += word.size();
        at = std::min(text.find_first_not_of(" ,:;/", at), text.size());
    };
    skip("utm");
    skip("zone");
    const std::size_t digits = digits_at(text, at);
    if (digits < 1 || digits > 2) return std::nullopt;
    UtmZone zone{std::stoi(text.substr(at, digits))};
    at += digits;
    skip("");
    if (is_letter(text[at])) {
        zone.letter = text[at];
        skip(text.compare(at, 5, "north") == 0   ? "north"
             : text.compare(at, 5, "south") == 0 ? "south"
                                                 : text.substr(at, 1));
    }
    const std::size_t number = std::min(text.find_first_not_of("en :=", at), text.size());
    if (digits_at(text, number) < 6) return std::nullopt;
    text.erase(0, at);
    return zone;
}

/// With every word replaced by its letter.
std::string abbreviated(std::string_view text) {
    std::string result;
    for (std::size_t at = 0; at < text.size();) {
        std::size_t end = at;
        while (end < text.size() && is_letter(text[end])) ++end;
        if (end == at) {
            result += text[at++];
            continue;
        }
        const std::string_view word = text.substr(at, end - at);
        const auto known = std::ranges::find(vocabulary, word, &Replacement::first);
        if (known == vocabulary.end()) {
            throw Error("\"{}\" is no part of a coordinate; places cannot be looked up by name",
                        word);
        }
        // In "46d57m36s" the s stands for seconds.
        const std::size_t mark = result.find_last_not_of("0123456789., ");
        const bool seconds = word == "s" && mark != std::string::npos && result[mark] == 'm' &&
                             is_digit(result.back());
        result += seconds ? "\"" : known->second;
        at = end;
    }
    return result;
}

Part take_part(std::string_view text, std::size_t& at, Comma comma) {
    std::string number(text.substr(at, digits_at(text, at)));
    at += number.size();
    const auto mark_is = [&](std::string_view marks) {
        return at < text.size() && marks.find(text[at]) != std::string_view::npos;
    };
    for (; comma == Comma::thousands && mark_is(",'") && digits_at(text, at + 1) == 3; at += 4)
        number += text.substr(at + 1, 3);
    Part part{.whole_digits = static_cast<int>(number.size())};
    if (mark_is(comma == Comma::decimal ? ".," : ".") && digits_at(text, at + 1) > 0) {
        part.has_fraction = true;
        number += '.';
        number += text.substr(at + 1, digits_at(text, at + 1));
        at += 1 + digits_at(text, at + 1);
        if (mark_is(".") && digits_at(text, at + 1) > 0) refuse();
    }
    if (std::from_chars(number.data(), number.data() + number.size(), part.value).ec != std::errc())
        refuse();
    at = std::min(text.find_first_not_of(' ', at), text.size());
    if (mark_is("^'\"m")) part.unit = text[at++];
    return part;
}

/// Gathers numbers and hemispheres into coordinates.
std::vector<Draft> drafts_of(std::string_view text, Comma comma) {
    const bool letters_lead = text.find_first_of("nsew") < text.find_first_of("0123456789");
    std::vector<Draft> drafts(1);
    const auto close = [&] {
        if (!drafts.back().parts.empty()) drafts.emplace_back();
    };
    for (std::size_t at = 0; at < text.size();) {
        const char mark = text[at];
        if (is_digit(mark) || (mark == '.' && digits_at(text, at + 1) > 0)) {
            const Part part = take_part(text, at, comma);
            const std::vector<Part>& parts = drafts.back().parts;
            if (part.unit == '^' || (!parts.empty() && parts.back().has_fraction)) close();
            drafts.back().parts.push_back(part);
            continue;
        }
        ++at;
        if (std::string_view("nsewNE").find(mark) != std::string_view::npos) {
            const bool leads = letters_lead || !is_letter(mark);
            close();
            if (!leads && drafts.size() < 2) refuse();
            Draft& draft = leads ? drafts.back() : drafts[drafts.size() - 2];
            const Axis axis = mark == 'n' || mark == 's' || mark == 'N' ? Axis::north : Axis::east;
            if (draft.axis != Axis::unknown && draft.axis != axis) refuse();
            draft.axis = axis;
            draft.negative |= mark == 's' || mark == 'w';
        } else if (mark == '-' && at > 1 && is_digit(text[at - 2])) {
            // As in 46-57-36N.
        } else if (std::string_view("-+,;/|&").find(mark) != std::string_view::npos) {
            close();
            drafts.back().negative |= mark == '-';
        } else if (std::string_view(" :=()[]{}\"").find(mark) == std::string_view::npos) {
            refuse();
        }
    }
    if (drafts.back().parts.empty() && drafts.back().axis == Axis::unknown) drafts.pop_back();
    return drafts;
}

std::optional<double> degrees_of(const std::vector<Part>& given, Axis axis) {
    std::vector<Part> parts = given;
    // Pilots and NMEA write 465736N and 00948.6E.
    const int degree_digits = axis == Axis::north ? 2 : 3;
    const int packed = parts[0].whole_digits - degree_digits;
    if (parts.size() == 1 && axis != Axis::unknown && (packed == 2 || packed == 4)) {
        for (int split = 0; split < packed / 2; ++split) {
            parts.insert(parts.begin(), {std::floor(parts[0].value / 100)});
            parts[1].value -= 100 * parts[0].value;
        }
    }
    if (parts.size() > 3) return std::nullopt;
    double degrees = 0;
    int rank = 0;
    for (const Part& part : parts) {
        if (part.unit == '"' && rank == 1) rank = 2;
        const char unit = part.unit == 'm' ? '\'' : part.unit;
        if (rank > 2 || (unit != 0 && unit != "^'\""[rank]) || (rank > 0 && part.value >= 60))
            return std::nullopt;
        degrees += part.value / std::pow(60, rank++);
    }
    return degrees;
}

std::optional<double> number_of(const std::vector<Part>& parts) {
    double number = 0;
    for (const Part& part : parts) {
        const bool grouped = parts.size() == 1 || (&part == parts.data() ? part.whole_digits <= 3
                                                                         : part.whole_digits == 3);
        if (!grouped || (part.unit != 0 && part.unit != 'm')) return std::nullopt;
        number = 1000 * number + part.value;
    }
    return number;
}

Coordinate coordinate_of(const Draft& draft) {
    if (draft.parts.empty()) refuse();
    Coordinate result{degrees_of(draft.parts, draft.axis), number_of(draft.parts), draft.axis};
    if (!result.degrees && !result.number)
        throw Error("write degrees, minutes and seconds in that order, the last two below 60");
    if (draft.negative && result.degrees) *result.degrees *= -1;
    if (draft.negative && result.number) *result.number *= -1;
    return result;
}

std::array<Coordinate, 2> pair_of(std::vector<Draft> drafts) {
    const auto bare = [](const Part& part) { return part.unit == 0; };
    if (drafts.size() == 1 && drafts[0].axis == Axis::unknown && drafts[0].parts.size() % 2 == 0 &&
        std::ranges::all_of(drafts[0].parts, bare)) {
        std::vector<Part>& parts = drafts[0].parts;
        Draft second{{parts.begin() + std::ssize(parts) / 2, parts.end()}};
        parts.resize(parts.size() / 2);
        drafts.push_back(std::move(second));
    }
    // A height may follow. The ground's own is used.
    if (drafts.size() == 3 && drafts[2].axis == Axis::unknown && drafts[2].parts.size() == 1 &&
        number_of(drafts[2].parts)) {
        drafts.pop_back();
    }
    if (drafts.size() != 2) refuse();
    if ((drafts[0].axis == Axis::unknown) != (drafts[1].axis == Axis::unknown) ||
        (drafts[0].axis != Axis::unknown && drafts[0].axis == drafts[1].axis)) {
        throw Error("mark one coordinate with N or S and the other with E or W, or neither");
    }
    return {coordinate_of(drafts[0]), coordinate_of(drafts[1])};
}

}  // namespace

std::vector<CoordinatePair> split_coordinates(std::string_view given) {
    if (given.size() > max_text_bytes) refuse();
    std::string text = plain_text(given);
    if (is_link(text)) text = place_in_link(text);
    const bool east_first = text.starts_with("point") || text.starts_with('x');
    const std::optional<UtmZone> zone = take_zone(text);
    text = abbreviated(text);

    std::vector<CoordinatePair> pairs;
    std::string complaint;
    for (const Comma comma : {Comma::decimal, Comma::separator, Comma::thousands}) {
        if (comma == Comma::decimal && text.find('.') != std::string::npos) continue;
        try {
            pairs.push_back({pair_of(drafts_of(text, comma)), zone, east_first});
        } catch (const Error& error) {
            if (complaint.empty()) complaint = error.what();
        }
    }
    if (pairs.empty()) throw Error("{}", complaint);
    return pairs;
}

}  // namespace overfly::navigation
