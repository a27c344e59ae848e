#include "client/app/bake.hpp"
#include "client/app/commands.hpp"
#include "client/app/stats.hpp"
#include "client/ui/tools/picture_maker.hpp"
#include "common/base/error.hpp"
#include "common/picture/picture_file.hpp"

namespace overfly::app {

void print_warnings(const engine::State& state) {
    std::vector<std::string> warnings = state.link.warnings();
    for (const engine::LayerState& layer : state.layers) {
        if (layer.failure) warnings.push_back("a layer is left out: " + *layer.failure);
    }
    if (const std::string notice = state.datum_notice(); !notice.empty())
        warnings.push_back(notice + " A scene file can give each layer an offset.");
    for (const std::string& warning : warnings) fmt::print(stderr, "overfly: {}\n", warning);
}

void take_screenshot(const Options& options) {
    // The first bytes travel while the driver starts.
    const ui::Tuning& tuning = options.tuning;
    const navigation::SceneFile& file = options.destination.scene;
    const BakedLayers layers(options);
    desktop::HeadlessEngine engine(layers.sources, tuning.shaping);
    ui::tools::PictureMaker maker(engine, tuning);
    render::Offscreen& offscreen = maker.offscreen();
    const std::vector<std::string> failures = maker.annotate(
        {read_overlays(options.overlays, engine.open()).lines, file.markings, file.divider});
    for (const std::string& failure : failures) fmt::print(stderr, "overfly: {}\n", failure);
    const double exaggeration = tuning.terrain.exaggeration;
    const desktop::HeadlessEngine::Result loaded =
        engine.load(stretched(file.pose, exaggeration), options.lens,
                    tuning.settings_for(offscreen.driver()), tuning.schedule);
    const engine::State& state = loaded.state;
    tuning.require_calibration(*state.front);
    print_warnings(state);
    for (const engine::LayerState* layer : state.top_two()) {
        if (file.stacking.comparison == engine::Comparison::difference && !layer->manifest->heights)
            throw Error("--compare difference: {} has no heights", layer->label);
    }
    if (options.link.offline && !state.has_first_picture) {
        throw Error("the cache has no picture of {}; fetch it with --fill-cache",
                    options.destination.where());
    }
    const bool lacks_layer = std::ranges::any_of(
        state.layers, [](const engine::LayerState& layer) { return layer.failure.has_value(); });
    if (!state.view_complete && options.link.max_bytes == UINT64_MAX && !lacks_layer) {
        fmt::print(stderr, "overfly: the picture is incomplete: {}\n",
                   options.link.offline ? "the cache lacks some of what is in view"
                                        : "check the dataset with overfly-data verify");
    }

    picture::write_png(options.screenshot, maker.draw(loaded));
    if (options.stats.empty()) return;
    write_stats(options.stats, {state, offscreen.gpu_scene(), offscreen.plan(),
                                offscreen.driver().name, exaggeration});
}

}  // namespace overfly::app
