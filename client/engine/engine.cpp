#include "client/engine/engine.hpp"

#include <algorithm>
#include <deque>
#include <mutex>

#include "client/engine/planner.hpp"
#include "client/engine/serial_task.hpp"
#include "client/terrain/scene_builder.hpp"

namespace overfly::engine {
namespace {

/// Whether a caller that sleeps must be woken for the change from one state to the other.
bool is_news(const State& before, const State& after) {
    const auto summary = [](const Arrivals& state) {
        return std::tie(state.manifest, state.tiles, state.sites, state.view_complete,
                        state.failure, state.link.description, state.balance.calibration);
    };
    const auto is_same = [&](const LayerState& a, const LayerState& b) {
        return summary(a) == summary(b) && a.choice == b.choice && a.is_awaited == b.is_awaited &&
               a.heights == b.heights;
    };
    return summary(before) != summary(after) || before.settled != after.settled ||
           !std::ranges::equal(before.layers, after.layers, is_same);
}

/// What a scene is built from.
struct SceneBasis {
    std::optional<camera::View> view;
    std::optional<std::pair<camera::Lens, dataset::SiteList>> framing;
    terrain::Settings settings;
    terrain::GroundSources sources;

    bool operator==(const SceneBasis&) const = default;
};

/// Nothing if the goal has no scene in that pane.
std::optional<SceneBasis> basis_of(Pane pane, const std::optional<Goal>& goal, const State& state) {
    if (!goal || goal->scenes == Scenes::none ||
        (pane == Pane::compared && !goal->has_compared_pane(state))) {
        return std::nullopt;
    }
    SceneBasis basis{goal->view,
                     {},
                     pane == Pane::main ? goal->settings : goal->compared.value_or(goal->settings),
                     goal->sources_of(state, pane)};
    if (!goal->view) basis.framing.emplace(goal->framing_lens, state.sites);
    return basis;
}

/// Whether a scene would show all that is about to be there. Else a first one would be of holes.
bool has_pictures(const terrain::GroundSources& sources) {
    return sources.layers.empty() ||
           std::ranges::any_of(sources.layers, &terrain::LayerSource::has_picture);
}

}  // namespace

/// Three serial tasks, and what they share with each other and with the caller. The download task
/// runs the links and the planner. Each pane's task builds its scenes, and the main one's also
/// makes the outlines for the planner, since they need the same decoded heights.
class Engine::Core : public std::enable_shared_from_this<Core> {
public:
    Core(Executor& executor, std::function<void()> wake, const link::Shaping& shaping,
         Planner::Inputs inputs)
        : executor_(executor),
          wake_(std::move(wake)),
          inputs_(std::move(inputs)),
          shaping_(shaping) {}

    void start(std::vector<link::Source> sources) {
        // A task keeps the core alive only while it runs.
        const auto task = [&](std::function<void(Core&)> step) {
            return SerialTask(executor_, [weak = weak_from_this(), step = std::move(step)] {
                if (const auto core = weak.lock()) step(*core);
            });
        };
        download_task_ = task(&Core::download);
        for (const Pane pane : {Pane::main, Pane::compared})
            slot(pane).task = task([pane](Core& core) { core.build(pane); });
        for (link::Source& source : sources) {
            planner_.layers().add(
                next_id_++, std::move(source), [task = *download_task_] { task.request(); },
                /*alone=*/sources.size() == 1);
        }
        download_task_->request();
    }

    LayerId add_layer(link::Source source) {
        const std::lock_guard lock(mutex_);
        changes_.push_back({next_id_, std::move(source)});
        replan();
        return next_id_++;
    }

    void remove_layer(LayerId id) {
        const std::lock_guard lock(mutex_);
        changes_.push_back({id});
        replan();
    }

    void set_goal(const Goal& goal) {
        const std::lock_guard lock(mutex_);
        if (inputs_.goal == goal) return;
        inputs_.goal = goal;
        state_.view_complete = false;
        replan();
        request_scenes();
    }

    void shape(const link::Shaping& shaping) {
        const std::lock_guard lock(mutex_);
        if (std::exchange(shaping_, shaping) != shaping) download_task_->request();
    }

    void list_sites() {
        const std::lock_guard lock(mutex_);
        if (!std::exchange(inputs_.lists_sites, true)) replan();
    }

    /// The state, and whether the engine is at rest.
    std::pair<State, bool> snapshot() {
        const std::lock_guard lock(mutex_);
        const auto is_done = [&](Pane pane) {
            const auto wanted = basis_of(pane, inputs_.goal, state_);
            return !wanted || (!slot(pane).ready && slot(pane).built == wanted);
        };
        return {state_, state_.settled && is_done(Pane::main) && is_done(Pane::compared)};
    }

    std::shared_ptr<const terrain::Scene> take_scene(Pane pane) {
        const std::lock_guard lock(mutex_);
        if (slot(pane).ready) slot(pane).task->request();
        return std::exchange(slot(pane).ready, nullptr);
    }

private:
    /// A layer to add or, with no source, to remove.
    struct Change {
        LayerId id;
        std::optional<link::Source> source;
    };

    struct Slot {
        std::optional<SerialTask> task;
        // Guarded by the mutex.
        std::shared_ptr<const terrain::Scene> ready;
        std::optional<SceneBasis> built;
        // The task's alone.
        std::optional<terrain::SceneBuilder> builder;
        /// The layers that have made it fail. It goes on once they are left out.
        std::optional<terrain::GroundSources> failed;
        /// Freeing a scene takes time too, so the last reference to each is dropped in the task.
        std::deque<std::shared_ptr<const terrain::Scene>> handed_out;
    };

    Slot& slot(Pane pane) { return slots_[static_cast<int>(pane)]; }

    /// With the mutex held, after a change to the planner's inputs.
    void replan() {
        state_.settled = false;
        download_task_->request();
    }

    void request_scenes() {
        for (const Slot& each : slots_) each.task->request();
    }

    void download() {
        std::unique_lock lock(mutex_);
        const Planner::Inputs inputs = inputs_;
        const link::Shaping shaping = shaping_;
        const std::exception_ptr scene_failure = std::exchange(scene_failure_, nullptr);
        std::vector<Change> changes = std::exchange(changes_, {});
        lock.unlock();
        apply(changes);
        try {
            if (scene_failure) blame(scene_failure);
            if (!failure_) download_task_->request_after(planner_.step(inputs, shaping));
        } catch (const std::exception& error) {
            failure_ = error.what();
        }
        State state = planner_.state();
        if (failure_) state.failure = failure_;

        lock.lock();
        state.settled &= inputs == inputs_ && changes_.empty();
        state.view_complete &= inputs.goal == inputs_.goal;
        const bool news = is_news(state_, state);
        std::swap(state_, state);
        lock.unlock();
        if (!news) return;
        request_scenes();
        wake_();
    }

    void apply(std::vector<Change>& changes) {
        for (auto& [id, source] : changes) {
            if (!source) {
                planner_.layers().remove(id);
                continue;
            }
            planner_.layers().add(
                id, std::move(*source), [task = *download_task_] { task.request(); },
                /*alone=*/false);
        }
    }

    /// Ends the layer that has made a scene fail. Throws what no layer is to blame for.
    void blame(const std::exception_ptr& failure) {
        try {
            std::rethrow_exception(failure);
        } catch (const terrain::DamagedLayer& damaged) {
            if (LayerStream* stream = planner_.layers().find(damaged.layer)) stream->fail(damaged);
        }
    }

    void build(Pane pane) try {
        Slot& own = slot(pane);
        std::erase_if(own.handed_out, [](const auto& scene) { return scene.use_count() == 1; });
        std::unique_lock lock(mutex_);
        const std::optional<Goal> goal = inputs_.goal;
        const State state = state_;
        const std::optional<SceneBasis> basis = basis_of(pane, goal, state);
        if (!basis) {
            own.ready = nullptr;
            own.built.reset();
        }
        const bool waits = own.ready != nullptr;
        const bool outdated = basis != own.built;
        const Outline::Basis outlined = inputs_.outline.basis;
        lock.unlock();
        if (pane == Pane::compared && !basis) return own.builder.reset();
        if (!goal || !state.manifest || (own.failed && state.failure)) return;
        const terrain::GroundSources sources = goal->sources_of(state, pane);
        const std::optional<camera::View> view = goal->view_of(state);
        if (!view || own.failed == sources) return;
        if (!own.builder) own.builder.emplace(state.manifest, &executor_);
        terrain::SceneBuilder& builder = *own.builder;
        own.failed = sources;

        // While a scene waits to be taken, a view that has only moved gets no new outline.
        const Outline::Basis current = Outline::Basis::of(*goal, state, view);
        if (pane == Pane::main && (waits ? !outlined.same_heights(current) : outlined != current)) {
            Outline outline{current, builder.outline(*view, goal->settings, sources)};
            lock.lock();
            std::swap(inputs_.outline, outline);
            replan();
            lock.unlock();
        }
        const bool follows = goal->scenes == Scenes::continuously;
        const bool builds =
            !waits && outdated && (state.settled || (follows && has_pictures(sources)));
        if (builds)
            own.handed_out.push_back(builder.build(*view, basis->settings, sources, follows));
        own.failed.reset();
        if (!builds) return;
        lock.lock();
        own.ready = own.handed_out.back();
        own.built = basis;
        lock.unlock();
        wake_();
    } catch (const std::exception&) {
        slot(pane).builder.reset();
        const std::lock_guard lock(mutex_);
        scene_failure_ = std::current_exception();
        download_task_->request();
    }

    Executor& executor_;
    std::function<void()> wake_;
    std::optional<SerialTask> download_task_;
    std::array<Slot, 2> slots_;

    std::mutex mutex_;
    Planner::Inputs inputs_;
    link::Shaping shaping_;
    State state_;
    std::exception_ptr scene_failure_;
    std::vector<Change> changes_;
    LayerId next_id_ = 0;

    // The download task's alone.
    Planner planner_;
    std::optional<std::string> failure_;  ///< Of no one layer.
};

Engine::Engine(std::vector<link::Source> sources, Executor& executor, std::function<void()> wake,
               const link::Shaping& shaping, const Stacking& stacking, bool is_patient)
    : core_(
          std::make_shared<Core>(executor, std::move(wake), shaping,
                                 Planner::Inputs{.stacking = stacking, .is_patient = is_patient})) {
    core_->start(std::move(sources));
}

Engine::Engine(link::Source source, Executor& executor, std::function<void()> wake)
    : core_(std::make_shared<Core>(executor, std::move(wake), link::Shaping{}, Planner::Inputs{})) {
    std::vector<link::Source> sources;
    sources.push_back(std::move(source));
    core_->start(std::move(sources));
}

Engine::~Engine() = default;

LayerId Engine::add_layer(link::Source source) {
    return core_->add_layer(std::move(source));
}

void Engine::remove_layer(LayerId id) {
    core_->remove_layer(id);
}

void Engine::set_goal(const Goal& goal) {
    core_->set_goal(goal);
}

void Engine::shape(const link::Shaping& shaping) {
    core_->shape(shaping);
}

void Engine::list_sites() {
    core_->list_sites();
}

bool Engine::tick() {
    const State before = std::move(state_);
    std::tie(state_, at_rest_) = core_->snapshot();
    return is_news(before, state_) || before.link != state_.link;
}

std::shared_ptr<const terrain::Scene> Engine::take_scene(Pane pane) {
    return core_->take_scene(pane);
}

void require_textures(const State& state, terrain::Textures textures) {
    if (textures == terrain::Textures::jpeg2000 || state.manifest->codebooks) return;
    throw Error("{} has no codebooks: bake it with --codebooks, or use --textures jpeg2000",
                state.name);
}

}  // namespace overfly::engine
