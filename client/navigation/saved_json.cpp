#include "client/navigation/saved_json.hpp"

#include <charconv>
#include <set>

#include "common/base/error.hpp"
#include "common/text/text_file.hpp"

namespace overfly::navigation {
namespace {

constexpr int max_depth = 32;

/// Blanks the comma that is left when the last line of a list is deleted.
std::string without_trailing_commas(std::string text) {
    std::size_t comma = std::string::npos;
    for (std::size_t at = 0; at < text.size(); ++at) {
        const char mark = text[at];
        if (mark == '/' && (text[at + 1] == '/' || text[at + 1] == '*')) {
            const std::string_view end = text[at + 1] == '/' ? "\n" : "*/";
            at = std::min(text.find(end, at + 2), text.size()) + end.size() - 1;
            continue;
        }
        if (std::string_view(" \t\r\n").find(mark) != std::string_view::npos) continue;
        if ((mark == ']' || mark == '}') && comma != std::string::npos) text[comma] = ' ';
        comma = mark == ',' ? at : std::string::npos;
        while (mark == '"' && ++at < text.size() && text[at] != '"') at += text[at] == '\\' ? 1 : 0;
    }
    return text;
}

}  // namespace

std::string as_json(const Json& value) {
    return value.dump(-1, ' ', false, Json::error_handler_t::replace);
}

Json parse_json(const std::string& text) {
    std::vector<std::set<std::string>> keys(max_depth + 2);
    const auto check = [&](int depth, Json::parse_event_t event, const Json& value) {
        if (depth > max_depth) throw Error("it is nested more than {} deep", max_depth);
        if (event == Json::parse_event_t::object_start) keys[depth + 1].clear();
        if (event == Json::parse_event_t::key && !keys[depth].insert(value).second)
            throw Error("{} stands twice between one pair of braces", as_json(value));
        return true;
    };
    try {
        return Json::parse(without_trailing_commas(text), check, true, /*ignore_comments=*/true);
    } catch (const Json::exception& error) {
        // What follows the library's own code names the line and the column.
        const std::string_view message = error.what();
        throw Error("{}", text::to_utf8(message.substr(message.find("] ") + 2, 200)));
    }
}

const Json& member(const Json& object, const char* key) {
    if (!object.is_object() || !object.contains(key)) throw Error("\"{}\" is missing", key);
    return object[key];
}

double number(const Json& object, const char* key, double least, double most) {
    const Json& value = member(object, key);
    double result = value.is_number() ? value.get<double>() : NAN;
    if (value.is_string()) {
        const auto& text = value.get_ref<const std::string&>();
        const char* end = text.data() + text.size();
        if (std::from_chars(text.data(), end, result).ptr != end) result = NAN;
    }
    if (!(result >= least && result <= most)) {
        throw Error("\"{}\" takes a number from {} to {}, not {}", key, least, most,
                    text::to_utf8(as_json(value).substr(0, 40)));
    }
    return result;
}

void require_format(const Json& root, const char* format, int version) {
    if (!root.is_object() || root.value("format", Json()) != format)
        throw Error(R"(it does not have "format": "{}")", format);
    if (const double found = number(root, "version", 1, 1e6); found != version)
        throw Error("it is of version {}, and this Overfly reads version {}", found, version);
}

void for_each_entry(const Json& object, const char* key, const char* entry,
                    const std::function<void(const Json&)>& read) {
    const Json& list = member(object, key);
    if (!list.is_array()) throw Error("\"{}\" takes a list in [ ]", key);
    for (std::size_t i = 0; i < list.size(); ++i) {
        try {
            read(list[i]);
        } catch (const Error& error) {
            throw Error("{} {}: {}", entry, i + 1, error.what());
        }
    }
}

}  // namespace overfly::navigation
