#pragma once

#include <stop_token>

#include "client/desktop/sources.hpp"
#include "client/engine/engine.hpp"
#include "common/platform/thread_pool.hpp"
#include "common/platform/wake_signal.hpp"

namespace overfly::desktop {

/// An engine for work with no window: screenshots, films, calibration and benchmarks. Its calls
/// wait, and what one view has fetched serves the next. Every function throws Error.
class HeadlessEngine {
public:
    struct Result {
        camera::View view;
        std::shared_ptr<const terrain::Scene> scene;
        engine::State state;
        /// The left side of a swipe, or null.
        std::shared_ptr<const terrain::Scene> compared;
    };

    /// It goes on without a layer whose server cannot be reached, as long as another is left.
    explicit HeadlessEngine(const LayerSources& sources, const link::Shaping& shaping = {});
    explicit HeadlessEngine(const SourceOptions& options, const link::Shaping& shaping = {})
        : HeadlessEngine(LayerSources{{options}}, shaping) {}

    /// For every load() that is given no goal.
    void set_drapes(std::vector<std::shared_ptr<const terrain::Layer>> drapes) {
        drapes_ = std::move(drapes);
    }

    /// Streams a view until it is complete or the budget is spent, and builds its scene. With no
    /// pose it frames the first site. It also throws once `stop` is requested.
    Result load(const std::optional<camera::Pose>& pose, const camera::Lens& lens,
                const terrain::Settings& settings,
                stream::Schedule schedule = stream::Schedule::optimal,
                const std::stop_token& stop = {});
    /// The same for any goal. The scene is null if the goal asks for none.
    Result load(const engine::Goal& goal, const std::stop_token& stop = {});

    /// Pursues a goal until `done` says so. That is asked whenever the state changes, and at least
    /// every `interval_s`.
    const engine::State& run_until(const engine::Goal& goal,
                                   const std::function<bool(const engine::State&)>& done,
                                   double interval_s = HUGE_VAL, const std::stop_token& stop = {});

    /// Waits until the layers are open.
    const engine::State& open(const std::stop_token& stop = {});
    /// One that needs next to no tiles, and builds no scene. The layers must be open.
    engine::Goal goal_of_nothing() const;
    Executor& executor() { return threads_; }
    /// As exaggerated as in the last load().
    const terrain::Site& site() const { return *site_; }

private:
    void wait_until(const std::function<bool()>& done, double interval_s,
                    const std::stop_token& stop);
    void place(double exaggeration, const std::stop_token& stop);

    platform::WakeSignal signal_;
    platform::ThreadPool threads_;
    engine::Engine engine_;
    engine::Stacking stacking_;
    std::vector<std::shared_ptr<const terrain::Layer>> drapes_;
    std::shared_ptr<const terrain::Scene> scene_;
    std::shared_ptr<const terrain::Scene> compared_;
    std::optional<terrain::Site> site_;
    /// What `site_` was made from.
    std::pair<std::shared_ptr<const dataset::Manifest>, double> placed_;
};

}  // namespace overfly::desktop
