#include "client/app/bake.hpp"
#include "client/app/commands.hpp"
#include "client/film/track_flight.hpp"
#include "client/navigation/drawn_ground.hpp"
#include "client/navigation/track_lines.hpp"
#include "client/ui/tools/film_export.hpp"
#include "common/base/error.hpp"
#include "common/platform/terminal.hpp"

namespace overfly::app {
namespace {

using ui::tools::FilmExport;

/// A first view opens the dataset. For a flight along a track, it must also show the ground's
/// shape.
constexpr camera::Lens opening_lens{60, 16, 9};
constexpr camera::Lens track_flight_lens{60, 640, 360};

film::Path flight_along_first(const std::vector<tracks::Line>& lines,
                              const camera::Ground& ground) {
    for (const tracks::Line& line : lines) {
        if (navigation::length_of_m(*line.track, ground.world) > 0)
            return film::fly_along(navigation::places_of(*line.track), ground);
    }
    throw Error("--export needs a camera path from --path, or a line from --track to fly along");
}

ui::tools::FilmSettings film_settings(const Options& options, const desktop::LayerSources& sources,
                                      desktop::HeadlessEngine& engine) {
    const std::vector<OverlayFile> files = identified(options.overlays);
    const bool has_path = !files.empty() && files.back().kind == OverlayFile::Kind::camera_path;
    terrain::Settings settings = options.tuning.terrain;
    settings.texel_px = 16;
    const auto [view, scene, state, compared] =
        engine.load(std::nullopt, has_path ? opening_lens : track_flight_lens, settings);
    print_warnings(state);
    auto [path, lines] = read_overlays(files, state);
    if (!path) {
        path = flight_along_first(
            lines, navigation::drawn_ground(engine.site(), settings.exaggeration, scene.get()));
    }
    return {
        sources,
        options.tuning,
        options.lens.fov_deg,
        std::move(*path),
        {std::move(lines), options.destination.scene.markings, options.destination.scene.divider},
        {options.export_to, options.lens.width_px, options.lens.height_px,
         options.tuning.film_frames_per_s, options.force}};
}

}  // namespace

void export_film(const Options& options) {
    if (options.calibrate || options.fill_area || !options.screenshot.empty() ||
        !options.stats.empty()) {
        throw Error(
            "--export runs alone: leave out --screenshot, --stats, --calibrate and --fill-cache");
    }
    const BakedLayers layers(options);
    auto engine = FilmExport::open_engine(layers.sources, options.tuning.shaping);
    ui::tools::FilmSettings settings = film_settings(options, layers.sources, *engine);
    platform::catch_interrupts();
    FilmExport film(
        std::move(settings), [] {}, std::move(engine));
    const platform::ProgressLine progress;
    while (!platform::interrupted() && !film.ends_within(0.1))
        progress.show(fmt::format("frame {} of {}", film.frames_done(), film.frames()));
    progress.show("");
    if (platform::interrupted())
        throw Error("stopped after {} of {} frames", film.frames_done(), film.frames());
    film.check();
    fmt::print("{}: {} frames of {}x{}\n", options.export_to.string(), film.frames(),
               options.lens.width_px, options.lens.height_px);
}

}  // namespace overfly::app
