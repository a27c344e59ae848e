#include "client/app/screenshot.hpp"

#include "client/app/pilot_files.hpp"
#include "client/app/stats.hpp"
#include "client/engine/still.hpp"
#include "client/render/offscreen.hpp"
#include "client/ui/link_warnings.hpp"
#include "common/base/error.hpp"
#include "common/picture/picture_file.hpp"

namespace overfly::app {

void take_screenshot(const Options& options) {
    // The first bytes travel while the driver starts.
    engine::StillCamera camera(options.link, options.tuning.shaping);
    render::Offscreen offscreen;
    require_driver(options, offscreen.driver());
    const double exaggeration = options.tuning.terrain.exaggeration;
    const engine::StillCamera::Shot shot =
        camera.shoot(stretched(options.pose, exaggeration), options.lens,
                     options.tuning.settings_for(offscreen.driver()), options.tuning.schedule);
    for (const std::string& warning : ui::warnings_of(camera.link_status()))
        fmt::print(stderr, "overfly: {}\n", warning);
    if (options.link.offline && !shot.feed.has_first_picture) {
        throw Error("the cache has no picture of {}; fetch it with --fill-cache",
                    options.link.source);
    }

    offscreen.set_lines(read_pilot_files(options.pilot, camera.site().world()).lines);
    picture::write_png(options.screenshot,
                       offscreen.draw(shot.scene, camera.site(), shot.view, options.tuning.look));
    if (options.stats.empty()) return;
    write_stats(options.stats, {shot.feed, shot.bytes_received, offscreen.stage(), offscreen.plan(),
                                offscreen.driver().name, exaggeration});
}

}  // namespace overfly::app
