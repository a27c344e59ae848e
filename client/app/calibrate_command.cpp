#include <fmt/format.h>

#include "client/app/commands.hpp"
#include "client/calibrate/calibrate.hpp"
#include "common/platform/terminal.hpp"

namespace overfly::app {

void calibrate_file(const Options& options) {
    const platform::ProgressLine progress;
    const calibrate::Effort effort;
    for (const navigation::LayerOrigin& layer : options.destination.scene.layers) {
        const calibrate::Result result =
            calibrate::calibrate_file(layer.dataset, effort, [&](int done) {
                progress.show(
                    fmt::format("viewpoint {} of at most {}", done, effort.max_viewpoints));
            });
        progress.show("");
        fmt::print("{}: {}", layer.dataset, describe(result));
    }
}

}  // namespace overfly::app
