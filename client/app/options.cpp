#include "client/app/options.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "client/app/flags.hpp"
#include "client/desktop/address.hpp"
#include "client/film/frame_writer.hpp"
#include "client/render/look_flags.hpp"
#include "common/base/error.hpp"
#include "common/protocol/rate.hpp"
#include "common/protocol/tokens.hpp"

namespace overfly::app {
namespace {

constexpr double least_exaggeration = 0.1;
constexpr double most_exaggeration = 100;
constexpr int max_side_px = 16'384;
constexpr const char* description =
    "Flies over terrain that streams from a server or a file. With no SOURCE it shows a start "
    "screen.\nIn the window, F1 lists the controls.";
constexpr const char* examples = R"(Examples:
  overfly valley.overfly walk.gpx
  overfly dem.tif ortho.tif
  overfly landscape.overfly april.overfly may.overfly --compare swipe
  overfly overfly://maps.example.org/valley --bandwidth 1Mbit
  overfly valley.overfly --camera 9.81,46.96,2600,30,-25 --screenshot view.png
  overfly valley.overfly --calibrate)";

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

/// What the command line says, before any file that it names is looked at.
struct Reading {
    Options options;
    std::vector<std::string> sources;
    std::vector<std::string> token_files;
    std::optional<camera::Pose> pose;
    std::optional<engine::Comparison> comparison;
    std::optional<double> threshold_m;
    bool fov_given = false;
};

void add_view_flags(Flags& flags, Reading& reading) {
    Options& options = reading.options;
    flags.group("View");
    flags.text("--camera", "LON,LAT,HEIGHT,HEADING,PITCH",
               "Degrees and metres; down is -90. With no CRS, metres east and north",
               [&](const std::string& text) { reading.pose = parse_pose(text); });
    flags.number("--fov", "DEGREES", "Horizontal field of view (default 60)", 0.01, 170,
                 options.lens.fov_deg);
    flags.text("--size", "WxH", "In pixels (default 1280x720)",
               [&](const std::string& text) { parse_size(text, options.lens); });
    flags.number("--ui-scale", "FACTOR", "The size of the interface (default: the desktop's)",
                 ui::least_ui_scale, ui::most_ui_scale,
                 [&](double factor) { options.tuning.ui_scale = static_cast<float>(factor); });
    flags.toggle("--stay-open", "If SOURCE cannot be opened, say so in the window and do not exit",
                 [&] { options.stays_open = true; });
    flags.text("--screenshot", "OUT.png", "Write the finished view and exit; needs no display",
               [&](const std::string& path) { options.screenshot = path; });
    flags.text("--stats", "OUT.json", "Write bytes, memory and more on exit",
               [&](const std::string& path) { options.stats = path; });
}

void add_layer_flags(Flags& flags, Reading& reading) {
    flags.group("Layers");
    flags.text("--compare", "swipe|difference",
               "The top two layers: on either side of a divider, or by their change in height",
               [&](const std::string& text) {
                   if (text != "swipe" && text != "difference" && text != "off")
                       throw Error("it is swipe, difference or off, not \"{}\"", text);
                   reading.comparison = text == "off"     ? engine::Comparison::none
                                        : text == "swipe" ? engine::Comparison::swipe
                                                          : engine::Comparison::difference;
               });
    flags.number("--threshold", "METRES",
                 "A smaller difference gets no colour (default: a tenth of the scale)", 0, 1e5,
                 [&](double threshold_m) { reading.threshold_m = threshold_m; });
}

void add_look_flags(Flags& flags, ui::Tuning& tuning) {
    flags.group("Picture");
    flags.toggle("--plain", "Imagery alone on magenta: no light, haze or sky",
                 [&] { tuning.look.plain = true; });
    flags.choice("--units", "metric|us", "Of the figures on screen and in tables", tuning.units);
    flags.number("--exaggeration", "FACTOR", "Draw heights this many times as high (default 1)",
                 least_exaggeration, most_exaggeration, tuning.terrain.exaggeration);
    for (const render::LookFlag& flag : render::look_flags(tuning.look))
        flags.text(flag.name, flag.form, flag.help, flag.take);
}

void add_film_flags(Flags& flags, Options& options) {
    const auto named = [](const std::string& path) {
        if (path.empty()) throw Error("the name is empty");
        return path;
    };
    const auto overlay = [=, &options](OverlayFile::Kind kind) {
        return [=, &options](const std::string& path) {
            options.overlays.push_back({named(path), kind, /*from_command_line=*/true});
        };
    };
    flags.group("Tracks and films");
    flags.texts("--track", "FILE",
                "A track or any vector file to drape on the ground; may be repeated",
                overlay(OverlayFile::Kind::tracks));
    flags.text("--path", "FILE", "A camera path to play, or to export",
               overlay(OverlayFile::Kind::camera_path));
    flags.text("--export", "OUT.mp4",
               "Film the path, or else a flight along the first track, and exit; needs no display. "
               "A video (.mp4, .mkv, .mov, .webm) needs ffmpeg; a folder takes PNG frames",
               [=, &options](const std::string& path) { options.export_to = named(path); });
    flags.number("--fps", "N", "Frames a second of a film (default 30)", film::least_frames_per_s,
                 film::most_frames_per_s, options.tuning.film_frames_per_s);
    flags.toggle("--force", "Let --export replace a video or frames",
                 [&] { options.force = true; });
}

void add_detail_flags(Flags& flags, terrain::Settings& settings) {
    flags.group("Detail");
    flags.choice("--layout", "adaptive|3x3", "How tiles take their levels", settings.layout);
    flags.text("--levels", "H,M,L", "Fix the 3x3 layout's levels; 0 is the finest",
               [&](const std::string& text) { settings.levels = parse_levels(text); });
    flags.choice("--smoothing", "continuous|paper|off", "How seams are hidden",
                 settings.masks.smoothing);
    flags.choice("--textures", "jpeg2000|codebook|codebook-corrected",
                 "The form of the imagery; codebooks take little video memory", settings.textures);
    flags.choice("--gpu-format", "dxt1|rgba", "How decoded JPEG 2000 lies on the GPU",
                 settings.gpu_format);
    flags.text(
        "--gpu-memory", "SIZE", "The budget for textures (default 256MB)",
        [&](const std::string& text) { settings.gpu_budget_bytes = protocol::parse_size(text); });
    flags.text(
        "--memory", "SIZE", "The budget for tiles in RAM (default 1GB)",
        [&](const std::string& text) { settings.ram_budget_bytes = protocol::parse_size(text); });
}

void add_link_flags(Flags& flags, Options& options, std::vector<std::string>& token_files) {
    desktop::SourceOptions& link = options.link;
    flags.group("Streaming");
    flags.text("--max-bytes", "N", "Ask for nothing past this, counting every byte from the server",
               [&](const std::string& text) { link.max_bytes = protocol::parse_size(text); });
    flags.text("--bandwidth", "RATE", "A cap, such as 1Mbit or 250kB/s",
               [&](const std::string& text) {
                   options.tuning.shaping.bytes_per_s = protocol::parse_rate(text);
               });
    flags.text("--finish", "thrifty|full",
               "Stop where more bytes would hardly show, or fetch all (default: thrifty in a "
               "window on a server, else full)",
               [&](const std::string& text) {
                   if (text != "thrifty" && text != "full")
                       throw Error("--finish takes thrifty|full, not \"{}\"", text);
                   options.tuning.thrift = text == "thrifty" ? 1 : 0;
               });
    flags.choice("--schedule", "optimal|constant-ratio|mesh-first|texture-first|paper",
                 "How bytes are shared between heights and imagery", options.tuning.schedule);
    flags.toggle("--calibrate",
                 "Measure a file for --schedule paper, store the result in it, and exit",
                 [&] { options.calibrate = true; });
    flags.texts("--token-file", "[SERVER=]FILE",
                "Holds the dataset's access token (default $OVERFLY_TOKEN). With several servers, "
                "name each, as in overflys://HOST=FILE",
                [&](const std::string& path) { token_files.push_back(path); });
    flags.text("--ca-file", "FILE", "Certificates to trust for overflys://",
               [&](const std::string& path) { link.ca_file = path; });

    flags.group("Cache");
    flags.toggle("--no-cache", "Neither read nor write the disk cache",
                 [&] { link.use_cache = false; });
    flags.toggle("--offline", "Fly from the cache alone", [&] { link.offline = true; });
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

std::optional<Reading> read(const std::vector<std::string>& arguments, const ui::Tuning& base) {
    Reading reading{{.arguments = arguments, .tuning = base}};
    Options& options = reading.options;
    terrain::Settings& settings = options.tuning.terrain;
    Flags flags(description, examples);
    flags.texts("SOURCE", "",
                "overfly://HOST[:PORT][/NAME] (overflys:// for TLS) or a dataset, for each layer; "
                "rasters to bake; a scene file; and any tracks or vector files",
                [&](const std::string& source) { reading.sources.push_back(source); });
    add_view_flags(flags, reading);
    add_layer_flags(flags, reading);
    add_look_flags(flags, options.tuning);
    add_film_flags(flags, options);
    add_detail_flags(flags, settings);
    add_link_flags(flags, options, reading.token_files);
    if (!flags.parse(arguments)) return std::nullopt;

    reading.fov_given = flags.given("--fov");
    options.size_given = flags.given("--size");
    options.bakes_codebooks = settings.textures != terrain::Textures::jpeg2000;
    if (flags.given("--levels") && !flags.given("--layout"))
        settings.layout = terrain::Layout::three_by_three;
    if (flags.given("--layout") && !flags.given("--levels")) settings.levels.reset();
    if (flags.given("--levels") && settings.layout != terrain::Layout::three_by_three) {
        throw Error(
            "--levels fixes the levels of --layout 3x3; the adaptive layout has none to fix");
    }
    return reading;
}

/// A token with no server named goes to the only server among the layers or, with no layers, to any
/// that the user chooses later. That of the environment goes to none that a scene file names.
desktop::Tokens read_tokens(const std::vector<std::string>& files, const Destination& destination) {
    std::set<std::string> servers;
    for (const navigation::LayerOrigin& layer : destination.scene.layers)
        servers.insert(desktop::origin_of(layer.dataset));
    servers.erase("");
    desktop::Tokens tokens;
    const auto give = [&](const std::string& token) {
        servers.empty() ? tokens.set_for_any(token) : tokens.set(*servers.begin(), token);
    };
    if (const char* token = std::getenv("OVERFLY_TOKEN"); token && *token != '\0') {
        if (servers.size() <= 1 && destination.file.empty()) {
            give(token);
        } else if (!servers.empty() && files.empty()) {
            fmt::print(stderr,
                       "overfly: $OVERFLY_TOKEN is not sent, as it names no server. Use "
                       "--token-file SERVER=FILE\n");
        }
    }
    for (const std::string& file : files) {
        const std::size_t mark = file.find('=');
        const std::string server =
            mark == std::string::npos ? "" : desktop::origin_of(file.substr(0, mark));
        if (!server.empty()) {
            tokens.set(server, protocol::read_token_file(file.substr(mark + 1)).front());
        } else if (servers.size() > 1) {
            throw Error("--token-file: say which of the {} servers the token is for, as in {}={}",
                        servers.size(), *servers.begin(), file);
        } else {
            give(protocol::read_token_file(file).front());
        }
    }
    return tokens;
}

void check_sources(const Options& options) {
    const navigation::SceneFile& scene = options.destination.scene;
    if (scene.layers.empty() && (options.headless() || scene.pose || !options.overlays.empty())) {
        throw Error(
            "name a dataset, as in \"overfly valley.overfly\" or \"overfly overfly://HOST/NAME\"; "
            "\"overfly-data sample -o valley.overfly\" makes one");
    }
    for (const navigation::LayerOrigin& layer : scene.layers) {
        if (layer.dataset.empty() && (options.calibrate || options.fill_area)) {
            throw Error("{} is not an Overfly dataset; overfly-data bake makes one of it",
                        layer.sample ? layer.name() : layer.where());
        }
        if (options.calibrate && desktop::parse_address(layer.dataset))
            throw Error("--calibrate changes a file: run it where {} is stored", layer.dataset);
    }
    if (options.link.offline && !options.link.use_cache)
        throw Error("--offline flies from the cache, so it cannot go with --no-cache");
    if (options.calibrate && (!options.screenshot.empty() || options.fill_area))
        throw Error("--calibrate runs alone: leave out --screenshot and --fill-cache");
}

}  // namespace

std::optional<Options> parse_options(int argc, const char* const* argv) {
    std::optional<Reading> reading = read({argv + std::min(argc, 1), argv + argc}, {});
    if (!reading) return std::nullopt;
    Options& options = reading->options;
    options.destination = destination_of(reading->sources);
    options.tokens = read_tokens(reading->token_files, options.destination);
    options.tuning = overridden({}, options);
    navigation::SceneFile& scene = options.destination.scene;
    if (reading->pose) scene.pose = reading->pose;
    if (scene.fov_deg && !reading->fov_given) options.lens.fov_deg = *scene.fov_deg;
    if (reading->comparison) scene.stacking.comparison = *reading->comparison;
    if (reading->threshold_m) scene.stacking.threshold_m = reading->threshold_m;
    if (reading->comparison.value_or(engine::Comparison::none) != engine::Comparison::none &&
        scene.layers.size() < 2) {
        throw Error("--compare takes two layers, as in \"overfly april.overfly may.overfly\"");
    }
    for (const std::filesystem::path& path : std::exchange(scene.overlays, {}))
        options.overlays.push_back(
            {.path = path, .from_command_line = options.destination.file.empty()});
    check_sources(options);
    // A screenshot goes on without one of several layers, and so need not wait long for it.
    const bool may_go_on = scene.layers.size() > 1 && !options.screenshot.empty();
    if (options.headless()) options.link.give_up_after = std::chrono::seconds(may_go_on ? 5 : 30);
    return options;
}

void take_look(const Destination& destination, ui::Tuning& tuning) try {
    if (!destination.scene.look) return;
    std::map<std::string, std::string> values = *destination.scene.look;
    double exaggeration = 1;
    if (const auto given = values.extract("exaggeration")) {
        exaggeration = numbers<1>("exaggeration", given.mapped(), "", "a number")[0];
        if (exaggeration < least_exaggeration || exaggeration > most_exaggeration)
            throw Error("the exaggeration runs from {} to {}", least_exaggeration,
                        most_exaggeration);
    }
    tuning.look = render::with_settings(tuning.look, values);
    tuning.terrain.exaggeration = exaggeration;
} catch (const Error& error) {
    throw Error("cannot read the look of {}: {}", destination.file.string(), error.what());
}

std::map<std::string, std::string> look_of(const ui::Tuning& tuning) {
    std::map<std::string, std::string> values = render::settings_of(tuning.look);
    if (tuning.terrain.exaggeration != 1)
        values["exaggeration"] = fmt::format("{:.6g}", tuning.terrain.exaggeration);
    return values;
}

ui::Tuning overridden(const ui::Tuning& base, const Options& options) {
    ui::Tuning tuning = base;
    take_look(options.destination, tuning);
    return read(options.arguments, tuning)->options.tuning;
}

}  // namespace overfly::app
