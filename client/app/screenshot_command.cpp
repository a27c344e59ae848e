#include "client/app/commands.hpp"
#include "client/app/stats.hpp"
#include "client/desktop/headless_engine.hpp"
#include "client/render/offscreen.hpp"
#include "common/base/error.hpp"
#include "common/picture/picture_file.hpp"

namespace overfly::app {

void take_screenshot(const Options& options) {
    // The first bytes travel while the driver starts.
    const ui::Tuning& tuning = options.tuning;
    desktop::HeadlessEngine engine(options.link, tuning.shaping);
    render::Offscreen offscreen;
    tuning.require_support(offscreen.driver());
    const double exaggeration = tuning.terrain.exaggeration;
    const auto [view, scene, state] =
        engine.load(stretched(options.pose, exaggeration), options.lens,
                    tuning.settings_for(offscreen.driver()), tuning.schedule);
    tuning.require_calibration(*state.manifest);
    for (const std::string& warning : state.link.warnings())
        fmt::print(stderr, "overfly: {}\n", warning);
    if (options.link.offline && !state.has_first_picture) {
        throw Error("the cache has no picture of {}; fetch it with --fill-cache",
                    options.link.source);
    }
    if (!state.view_complete && options.link.max_bytes == UINT64_MAX) {
        fmt::print(stderr, "overfly: the picture is incomplete: {}\n",
                   options.link.offline ? "the cache lacks some of what is in view"
                                        : "check the dataset with overfly-data verify");
    }

    offscreen.set_lines(read_overlays(options.overlays, view.world()).lines);
    picture::write_png(options.screenshot, offscreen.draw(scene, engine.site(), view, tuning.look));
    if (options.stats.empty()) return;
    write_stats(options.stats, {state, offscreen.gpu_scene(), offscreen.plan(),
                                offscreen.driver().name, exaggeration});
}

}  // namespace overfly::app
