#pragma once

#include <functional>
#include <memory>

#include "client/engine/goal.hpp"
#include "client/engine/state.hpp"
#include "client/link/source.hpp"
#include "client/terrain/scene.hpp"
#include "common/base/executor.hpp"

namespace overfly::engine {

/// The viewer's core: it streams its layers toward a goal, and builds scenes of what has arrived.
/// It owns no thread, and no function waits: all work runs as tasks on the executor, which may be
/// the caller's own thread between calls. An object serves one thread at a time.
class Engine {
public:
    /// Starts to open the sources, as layers 0, 1 and so on. `wake` is called from a task when
    /// tick() or take_scene() has something new. It and the executor must stay valid until the
    /// executor's tasks have ended. `stacking` holds until the first goal. If it `is_patient`,
    /// nothing is planned until every layer has opened or failed.
    Engine(std::vector<link::Source> sources, Executor& executor, std::function<void()> wake,
           const link::Shaping& shaping = {}, const Stacking& stacking = {},
           bool is_patient = false);
    Engine(link::Source source, Executor& executor, std::function<void()> wake);
    Engine(const Engine&) = delete;
    Engine& operator=(const Engine&) = delete;
    ~Engine();

    LayerId add_layer(link::Source source);
    void remove_layer(LayerId id);
    void set_goal(const Goal& goal);
    void shape(const link::Shaping& shaping);
    /// Has State::sites filled in, which takes no goal.
    void list_sites();

    /// Brings state() and at_rest() up to date. Returns whether there is anything new to show.
    bool tick();
    const State& state() const { return state_; }
    /// Whether the download has settled, and every scene that follows from it has been taken.
    bool at_rest() const { return at_rest_; }
    /// The next scene, if one is ready. Each must be shown, in order; the one after it is not built
    /// until it has been taken.
    std::shared_ptr<const terrain::Scene> take_scene(Pane pane = Pane::main);

private:
    class Core;

    std::shared_ptr<Core> core_;
    State state_;
    bool at_rest_ = false;
};

/// Throws Error unless some open dataset has its imagery in that form. The engine itself falls back
/// on JPEG 2000.
void require_textures(const State& state, terrain::Textures textures);

}  // namespace overfly::engine
