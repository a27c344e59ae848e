#include "client/desktop/headless_engine.hpp"

#include "common/base/error.hpp"

namespace overfly::desktop {

HeadlessEngine::HeadlessEngine(const LayerSources& sources, const link::Shaping& shaping)
    : engine_(
          open_sources(sources.layers), threads_, [this] { signal_.notify(); }, shaping,
          sources.stacking, /*is_patient=*/true),
      stacking_(sources.stacking) {}

HeadlessEngine::Result HeadlessEngine::load(const std::optional<camera::Pose>& pose,
                                            const camera::Lens& lens,
                                            const terrain::Settings& settings,
                                            stream::Schedule schedule,
                                            const std::stop_token& stop) {
    if (!pose) engine_.list_sites();
    place(settings.exaggeration, stop);
    engine::require_textures(engine_.state(), settings.textures);
    return load({.view = pose ? std::optional(site_->opening_view(pose, lens)) : std::nullopt,
                 .framing_lens = lens,
                 .settings = settings,
                 .stacking = stacking_,
                 .drapes = drapes_,
                 .schedule = schedule,
                 .scenes = engine::Scenes::once_settled},
                stop);
}

HeadlessEngine::Result HeadlessEngine::load(const engine::Goal& goal, const std::stop_token& stop) {
    const auto at_rest = [&](const engine::State& state) {
        place(goal.settings.exaggeration, stop);
        if (goal.view && goal.view->world() != site_->world())
            throw Error("{} has moved to another coordinate system. Open it again", state.name);
        return engine_.at_rest();
    };
    const engine::State& state = run_until(goal, at_rest, HUGE_VAL, stop);
    return {*state.view, goal.scenes == engine::Scenes::none ? nullptr : scene_, state,
            goal.has_compared_pane(state) ? compared_ : nullptr};
}

const engine::State& HeadlessEngine::run_until(
    const engine::Goal& goal, const std::function<bool(const engine::State&)>& done,
    double interval_s, const std::stop_token& stop) {
    engine_.set_goal(goal);
    wait_until([&] { return done(engine_.state()); }, interval_s, stop);
    return engine_.state();
}

void HeadlessEngine::wait_until(const std::function<bool()>& done, double interval_s,
                                const std::stop_token& stop) {
    const std::stop_callback on_stop(stop, [this] { signal_.notify(); });
    for (;; signal_.wait(interval_s)) {
        if (stop.stop_requested()) throw Error("stopped");
        if (auto scene = engine_.take_scene()) scene_ = std::move(scene);
        if (auto scene = engine_.take_scene(engine::Pane::compared)) compared_ = std::move(scene);
        engine_.tick();
        for (const engine::LayerState& layer : engine_.state().layers) {
            if (layer.failure && !layer.link.away) throw Error("{}", *layer.failure);
        }
        if (engine_.state().failure) throw Error("{}", *engine_.state().failure);
        if (engine_.state().manifest && done()) return;
    }
}

const engine::State& HeadlessEngine::open(const std::stop_token& stop) {
    if (!engine_.state().manifest) wait_until([] { return true; }, HUGE_VAL, stop);
    return engine_.state();
}

engine::Goal HeadlessEngine::goal_of_nothing() const {
    const geo::World world(engine_.state().manifest->grid.pipeline.empty());
    return {.view = camera::View(world, {{0, 0, 1e8}, 0, 90}, {60, 16, 16}),
            .stacking = stacking_,
            .scenes = engine::Scenes::none};
}

void HeadlessEngine::place(double exaggeration, const std::stop_token& stop) {
    const std::pair wanted(open(stop).manifest, exaggeration);
    if (wanted == placed_) return;
    site_.emplace(terrain::exaggerated(wanted.first, exaggeration));
    placed_ = wanted;
}

}  // namespace overfly::desktop
