#include "client/app/screenshot.hpp"

#include "client/app/stats.hpp"
#include "client/engine/still.hpp"
#include "client/gl/headless_context.hpp"
#include "client/gl/target.hpp"
#include "client/render/renderer.hpp"
#include "common/base/error.hpp"
#include "common/picture/picture_file.hpp"

namespace overfly::app {

void take_screenshot(const Options& options) {
    // The first bytes travel while the driver starts.
    engine::StillCamera camera(options.link, options.tuning.shaping);
    const gl::HeadlessContext context;
    const gl::Target target(options.lens.width_px, options.lens.height_px);
    const engine::StillCamera::Shot shot =
        camera.shoot(options.pose, options.lens, options.tuning.settings_for(context.driver()),
                     options.tuning.schedule);
    if (options.link.offline && !shot.feed.has_first_picture) {
        throw Error("the cache has no picture of {}; fetch it with --fill-cache",
                    options.link.source);
    }

    render::Stage stage;
    stage.show(shot.scene);
    const render::DrawPlan plan = render::plan_frame(camera.site(), stage.scene(), shot.view);
    render::Renderer(context.driver()).draw(stage, plan, options.tuning.look);
    picture::write_png(options.screenshot, target.read());
    if (options.stats.empty()) return;
    write_stats(options.stats,
                {shot.feed, shot.bytes_received, stage, plan, context.driver().name});
}

}  // namespace overfly::app
