#include "client/render/look_flags.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>

#include "client/render/moment.hpp"
#include "common/base/error.hpp"

namespace overfly::render {
namespace {

using Text = const std::string&;

double number(std::string_view text, double least, double most, const char* meaning) {
    const char* end = text.data() + (text.find_last_not_of(' ') + 1);
    const char* first =
        std::min(text.data() + std::min(text.find_first_not_of(" +"), text.size()), end);
    double value = 0;
    const auto [stop, error] = std::from_chars(first, end, value);
    if (error != std::errc() || stop != end || !(value >= least && value <= most))
        throw Error("{} runs from {} to {}, not \"{}\"", meaning, least, most, text);
    return value;
}

int whole_number(Text text, int least, int most, const char* meaning) {
    const double value = number(text, least, most, meaning);
    if (value != std::floor(value)) throw Error("{} is a whole number, not \"{}\"", meaning, text);
    return static_cast<int>(value);
}

bool is_on(Text text) {
    if (text != "on" && text != "off") throw Error("it is on or off, not \"{}\"", text);
    return text == "on";
}

std::string on_or_off(bool on) {
    return on ? "on" : "off";
}

struct Flag {
    const char* name;
    const char* form;
    const char* help;
    void (*read)(Look&, Text);
    std::string (*write)(const Look&);
};

constexpr Flag flags[] = {
    {"--sun", "AZIMUTH,ELEVATION", "Degrees clockwise from north, and up (default 220,40)",
     [](Look& look, Text text) {
         const std::size_t comma = text.find(',');
         if (comma == text.npos) throw Error("it takes AZIMUTH,ELEVATION, not \"{}\"", text);
         const double azimuth_deg = number(text.substr(0, comma), -360, 360, "the azimuth");
         look.sun_azimuth_deg = azimuth_deg < 0 ? azimuth_deg + 360 : azimuth_deg;
         look.sun_elevation_deg = number(text.substr(comma + 1), -90, 90, "the elevation");
     },
     [](const Look& look) {
         const Look& shown = look.time ? Look{} : look;
         return fmt::format("{:.6g},{:.6g}", shown.sun_azimuth_deg, shown.sun_elevation_deg);
     }},
    {"--time", "TIME", "The real sun at, say, 2024-06-21T18:30+02:00, or now; it overrides --sun",
     [](Look& look, Text text) { look.time = parse_moment(text); },
     [](const Look& look) { return look.time ? moment_text(*look.time) : ""; }},
    {"--sunlight", "FACTOR", "The sun's strength (default 1)",
     [](Look& look, Text text) { look.sunlight = number(text, 0, 2, "the factor"); },
     [](const Look& look) { return fmt::format("{:.4g}", look.sunlight); }},
    {"--skylight", "FACTOR", "The light in the shade (default 1)",
     [](Look& look, Text text) { look.skylight = number(text, 0, 3, "the factor"); },
     [](const Look& look) { return fmt::format("{:.4g}", look.skylight); }},
    {"--clarity", "FACTOR", "How far one sees through the haze (default 1)",
     [](Look& look, Text text) { look.clarity = number(text, 0.1, 20, "the factor"); },
     [](const Look& look) { return fmt::format("{:.4g}", look.clarity); }},
    {"--shadows", "on|off", "Whether hills cast shadows (default on)",
     [](Look& look, Text text) { look.shadows = is_on(text); },
     [](const Look& look) { return on_or_off(look.shadows); }},
    {"--contours", "off|auto|METRES", "Contour lines, and the height between them",
     [](Look& look, Text text) {
         look.contours = text != "off";
         look.contour_interval_m = text == "off" || text == "auto" || text == "on"
                                       ? 0
                                       : number(text, 0.05, 5000, "the interval in metres");
     },
     [](const Look& look) -> std::string {
         if (!look.contours) return "off";
         return look.contour_interval_m > 0 ? fmt::format("{:.6g}", look.contour_interval_m)
                                            : "auto";
     }},
    {"--slopes", "on|off", "Colour the ground by its steepness",
     [](Look& look, Text text) { look.slopes = is_on(text); },
     [](const Look& look) { return on_or_off(look.slopes); }},
    {"--labels", "on|off", "The names of points, bookmarks and measurements (default on)",
     [](Look& look, Text text) { look.labels = is_on(text); },
     [](const Look& look) { return on_or_off(look.labels); }},
    {"--antialiasing", "off|2|4|8", "Samples of each pixel, if the driver has them (default 4)",
     [](Look& look, Text text) {
         if (text != "off" && text != "2" && text != "4" && text != "8")
             throw Error("it is off, 2, 4 or 8, not \"{}\"", text);
         look.samples = text == "off" ? 1 : text[0] - '0';
     },
     [](const Look& look) { return look.samples > 1 ? std::to_string(look.samples) : "off"; }},
    {"--anisotropy", "N", "How sharp grazing views stay, from 1 to 16 (default 16)",
     [](Look& look, Text text) { look.anisotropy = whole_number(text, 1, 16, "the factor"); },
     [](const Look& look) { return std::to_string(look.anisotropy); }},
    {"--frame-rate", "off|auto|FPS", "The window lowers its quality in motion to hold this",
     [](Look& look, Text text) {
         look.adapts = text != "off";
         look.target_fps =
             text == "off" || text == "auto" ? 0 : whole_number(text, 5, 240, "the rate");
     },
     // It is no part of the picture.
     [](const Look&) { return std::string(); }}};

}  // namespace

std::vector<LookFlag> look_flags(Look& look) {
    std::vector<LookFlag> bound;
    for (const Flag& flag : flags) {
        const auto take = [&flag, &look](Text text) {
            try {
                flag.read(look, text);
            } catch (const Error& error) {
                throw Error("{}: {}", flag.name, error.what());
            }
        };
        bound.push_back({flag.name, flag.form, flag.help, take});
    }
    return bound;
}

std::vector<std::string> look_arguments(const Look& look) {
    std::vector<std::string> words;
    for (const Flag& flag : flags) {
        if (const std::string value = flag.write(look); value != flag.write({}))
            words.insert(words.end(), {flag.name, value});
    }
    return words;
}

std::map<std::string, std::string> settings_of(const Look& look) {
    Look shown = look;
    shown.anisotropy = Look{}.anisotropy;
    shown.samples = Look{}.samples;
    const std::vector<std::string> words = look_arguments(shown);
    std::map<std::string, std::string> settings;
    for (std::size_t i = 0; i < words.size(); i += 2) settings[words[i].substr(2)] = words[i + 1];
    return settings;
}

Look with_settings(const Look& look, const std::map<std::string, std::string>& settings) {
    Look result{.plain = look.plain,
                .anisotropy = look.anisotropy,
                .samples = look.samples,
                .shadow_map_px = look.shadow_map_px,
                .adapts = look.adapts,
                .target_fps = look.target_fps};
    const std::vector<LookFlag> bound = look_flags(result);
    for (const auto& [name, value] : settings) {
        const auto flag = std::ranges::find(bound, "--" + name, &LookFlag::name);
        if (flag == bound.end()) throw Error("\"{}\" is no setting", name);
        flag->take(value);
    }
    return result;
}

}  // namespace overfly::render
