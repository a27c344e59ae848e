#include "client/app/options.hpp"

#include <charconv>
#include <cmath>
#include <fstream>

#include <CLI/CLI.hpp>

#include "client/link/address.hpp"
#include "common/base/error.hpp"
#include "common/base/version.hpp"
#include "common/protocol/rate.hpp"

namespace overfly::app {
namespace {

constexpr int max_side_px = 16'384;
constexpr const char* examples = R"(Examples:
  overfly valley.overfly
  overfly overfly://maps.example.org/valley --bandwidth 1Mbit
  overfly valley.overfly --camera 9.81,46.96,2600,30,-25 --screenshot view.png
  overfly valley.overfly --calibrate

In the window: W A S D fly, Q and E sink and climb, Shift is faster, the arrows or a drag
look around, a right drag slides, the wheel zooms, Home returns, and Tab hides the panel.)";

/// Exactly `count` finite numbers, as `form` describes them to the user.
template <std::size_t count>
std::array<double, count> numbers(const char* flag, const std::string& text,
                                  std::string_view separators, const char* form) {
    std::array<double, count> values{};
    std::size_t at = 0;
    for (std::size_t i = 0; i < count; ++i) {
        at = std::min(text.find_first_not_of(" +", at), text.size());
        const auto [end, error] =
            std::from_chars(text.data() + at, text.data() + text.size(), values[i]);
        at = std::min(text.find_first_not_of(' ', end - text.data()), text.size());
        const bool ends =
            i + 1 == count ? at == text.size()
                           : at < text.size() && separators.find(text[at++]) != std::string::npos;
        if (error != std::errc() || !std::isfinite(values[i]) || !ends) {
            throw Error("{} takes {}, not \"{}\"", flag, form, text);
        }
    }
    return values;
}

camera::Pose parse_pose(const std::string& text) {
    const auto [east, north, height_m, heading_deg, pitch_deg] =
        numbers<5>("--camera", text, ",", "LON,LAT,HEIGHT,HEADING,PITCH");
    if (std::abs(pitch_deg) > 90)
        throw Error("--camera: the pitch runs from -90, straight down, to 90");
    if (std::max({std::abs(east), std::abs(north), std::abs(height_m)}) > 1e9) {
        throw Error("--camera: {} is too far from any ground", text);
    }
    return {{east, north, height_m}, heading_deg, pitch_deg};
}

void parse_size(const std::string& text, camera::Lens& lens) {
    const auto sides = numbers<2>("--size", text, "xX", "WIDTHxHEIGHT, such as 1280x720");
    for (const double side : sides) {
        if (side != std::floor(side) || side < 1 || side > max_side_px) {
            throw Error("--size: each side is a whole number from 1 to {}, not \"{}\"", max_side_px,
                        text);
        }
    }
    lens.width_px = static_cast<int>(sides[0]);
    lens.height_px = static_cast<int>(sides[1]);
}

std::array<int, 3> parse_levels(const std::string& text) {
    const auto values = numbers<3>("--levels", text, ",", "H,M,L, such as 0,2,4");
    const auto whole = [](double value) { return value == std::floor(value); };
    if (!std::ranges::all_of(values, whole) || !std::ranges::is_sorted(values) || values[0] < 0 ||
        values[2] > terrain::coarsest_level) {
        throw Error("--levels takes whole numbers with 0 <= H <= M <= L <= {}, not \"{}\"",
                    terrain::coarsest_level, text);
    }
    return {static_cast<int>(values[0]), static_cast<int>(values[1]), static_cast<int>(values[2])};
}

std::string read_token(const std::string& path) {
    std::ifstream file(path);
    std::string token;
    file >> token;
    if (token.starts_with("\xEF\xBB\xBF")) token.erase(0, 3);
    if (token.empty()) throw Error("cannot read a token from {}", path);
    return token;
}

/// Adds options whose text a function takes in, and names the flag in what that throws.
class Flags {
public:
    explicit Flags(CLI::App& app) : app_(app) {}

    void group(const char* name) { app_.option_defaults()->group(name); }

    void text(const char* flag, const char* form, const char* help,
              const std::function<void(const std::string&)>& take) {
        const auto checked = [=](const std::string& value) {
            try {
                take(value);
            } catch (const Error& error) {
                if (std::string_view(error.what()).starts_with(flag)) throw;
                throw Error("{}: {}", flag, error.what());
            }
        };
        app_.add_option_function<std::string>(flag, checked, help)->type_name(form);
    }

    /// `names` lists the enumerators in their order, with a bar between them.
    template <typename Enum>
    void choice(const char* flag, const char* names, const char* help, Enum& value) {
        text(flag, names, help, [=, &value](const std::string& given) {
            const std::vector<std::string> all = CLI::detail::split(names, '|');
            const auto found = std::ranges::find(all, given);
            if (found == all.end()) throw Error("{} takes {}, not \"{}\"", flag, names, given);
            value = static_cast<Enum>(found - all.begin());
        });
    }

private:
    CLI::App& app_;
};

void add_view_flags(CLI::App& app, Options& options) {
    Flags flags(app);
    flags.group("View");
    flags.text("--camera", "LON,LAT,HEIGHT,HEADING,PITCH",
               "Degrees and metres; down is -90. With no CRS, metres east and north",
               [&](const std::string& text) { options.pose = parse_pose(text); });
    flags.text("--fov", "DEGREES", "Horizontal field of view (default 60)",
               [&](const std::string& text) {
                   options.lens.fov_deg = numbers<1>("--fov", text, "", "a number of degrees")[0];
                   if (options.lens.fov_deg < 0.01 || options.lens.fov_deg > 170) {
                       throw Error("--fov runs from 0.01 to 170 degrees, not {}", text);
                   }
               });
    flags.text("--size", "WxH", "In pixels (default 1280x720)",
               [&](const std::string& text) { parse_size(text, options.lens); });
    app.add_flag("--plain", options.tuning.look.plain,
                 "Imagery alone on magenta: no light, haze or sky");
    flags.text("--screenshot", "OUT.png", "Write the finished view and exit; needs no display",
               [&](const std::string& path) { options.screenshot = path; });
    flags.text("--stats", "OUT.json", "Write bytes, memory and more on exit",
               [&](const std::string& path) { options.stats = path; });
}

void add_detail_flags(CLI::App& app, terrain::Settings& settings) {
    Flags flags(app);
    flags.group("Detail");
    flags.choice("--layout", "adaptive|3x3", "How tiles take their levels", settings.layout);
    flags.text("--levels", "H,M,L", "Fix the 3x3 layout's levels; 0 is the finest",
               [&](const std::string& text) { settings.levels = parse_levels(text); });
    flags.choice("--smoothing", "continuous|paper|off", "How seams are hidden",
                 settings.masks.smoothing);
    flags.choice("--gpu-format", "dxt1|rgba", "How imagery lies on the GPU", settings.gpu_format);
    flags.text(
        "--gpu-memory", "SIZE", "The budget for textures (default 256MB)",
        [&](const std::string& text) { settings.gpu_budget_bytes = protocol::parse_size(text); });
    flags.text(
        "--memory", "SIZE", "The budget for tiles in RAM (default 1GB)",
        [&](const std::string& text) { settings.ram_budget_bytes = protocol::parse_size(text); });
}

void add_link_flags(CLI::App& app, Options& options) {
    link::Options& link = options.link;
    Flags flags(app);
    flags.group("Streaming");
    flags.text("--max-bytes", "N", "Ask for nothing past this, counting every byte from the server",
               [&](const std::string& text) { link.max_bytes = protocol::parse_size(text); });
    flags.text("--bandwidth", "RATE", "A cap, such as 1Mbit or 250kB/s",
               [&](const std::string& text) {
                   options.tuning.shaping.bytes_per_s = protocol::parse_rate(text);
               });
    flags.choice("--schedule", "optimal|constant-ratio|mesh-first|texture-first",
                 "How bytes are shared between heights and imagery", options.tuning.schedule);
    app.add_flag(
        "--calibrate", options.calibrate,
        "Measure how a file's heights weigh against its imagery, store that in it, and exit");
    flags.text("--token-file", "FILE", "Holds the dataset's access token (default $OVERFLY_TOKEN)",
               [&](const std::string& path) { link.token = read_token(path); });
    flags.text("--ca-file", "FILE", "Certificates to trust for overflys://",
               [&](const std::string& path) { link.ca_file = path; });

    flags.group("Cache");
    CLI::Option* no_cache = app.add_flag_callback(
        "--no-cache", [&] { link.use_cache = false; }, "Neither read nor write the disk cache");
    app.add_flag("--offline", link.offline, "Fly from the cache alone")->excludes(no_cache);
    flags.text("--cache-dir", "FOLDER", "Default: overfly in the XDG cache folder",
               [&](const std::string& path) { link.cache_folder = path; });
    flags.text("--cache-size", "SIZE", "Default 2GB", [&](const std::string& text) {
        link.cache_limit_bytes = protocol::parse_size(text);
    });
    flags.text("--fill-cache", "WEST,SOUTH,EAST,NORTH|all",
               "Fetch an area for use offline, and exit", [&](const std::string& text) {
                   options.fill_area =
                       text == "all"
                           ? std::array{-HUGE_VAL, -HUGE_VAL, HUGE_VAL, HUGE_VAL}
                           : numbers<4>("--fill-cache", text, ",", "WEST,SOUTH,EAST,NORTH or all");
               });
}

}  // namespace

std::optional<Options> parse_options(int argc, const char* const* argv) {
    Options options;
    if (const char* token = std::getenv("OVERFLY_TOKEN")) options.link.token = token;
    CLI::App app("Flies over terrain that streams from a server or a file.", "overfly");
    app.footer(examples);
    app.set_version_flag("--version", fmt::format("overfly {}", version()));
    app.add_option("SOURCE", options.link.source,
                   "overfly://HOST[:PORT][/NAME], overflys:// for TLS, or a file");
    add_view_flags(app, options);
    add_detail_flags(app, options.tuning.terrain);
    add_link_flags(app, options);
    try {
        app.parse(argc, argv);
    } catch (const CLI::Success& done) {
        app.exit(done);
        return std::nullopt;
    } catch (const CLI::ParseError& error) {
        throw Error("{}; see --help", error.what());
    }

    if (options.link.source.empty()) {
        throw Error(
            "name a dataset, as in \"overfly valley.overfly\" or \"overfly overfly://HOST/NAME\"; "
            "\"overfly-data sample -o valley.overfly\" makes one");
    }
    if (options.calibrate && link::parse_address(options.link.source)) {
        throw Error("--calibrate changes a file: run it where {} is stored", options.link.source);
    }
    if (options.calibrate && (!options.screenshot.empty() || options.fill_area))
        throw Error("--calibrate runs alone: leave out --screenshot and --fill-cache");
    terrain::Settings& settings = options.tuning.terrain;
    if (settings.levels && app.count("--layout") == 0)
        settings.layout = terrain::Layout::three_by_three;
    if (settings.levels && settings.layout != terrain::Layout::three_by_three) {
        throw Error(
            "--levels fixes the levels of --layout 3x3; the adaptive layout has none to fix");
    }
    if (!options.screenshot.empty() || options.fill_area)
        options.link.give_up_after = std::chrono::seconds(30);
    return options;
}

}  // namespace overfly::app
