#pragma once

#include <deque>

#include "client/engine/feed.hpp"
#include "client/terrain/scene_builder.hpp"

namespace overfly::engine {

/// Builds, on a thread of its own, the scene that follows the last one taken, whenever the aim or
/// the data has changed. Every function is thread-safe and returns at once.
class SceneWorker {
public:
    /// One worker on a feed `outlines` the ground for it. `wake` is called when take() has a scene.
    SceneWorker(Feed& feed, bool outlines, std::function<void()> wake);
    ~SceneWorker();

    void aim(const Aim& aim);
    /// To be called when the feed's state has changed.
    void notify() { doorbell_.ring(); }

    /// The next scene, if it is ready. Each must be shown, in order. Throws Error if one failed.
    std::shared_ptr<const terrain::Scene> take();
    /// Whether no scene is owed, being built or waiting, for the present aim and tiles.
    bool caught_up() const;

private:
    struct Basis {
        std::optional<Aim> aim;
        std::shared_ptr<const stream::TileSet> tiles;

        bool operator==(const Basis&) const = default;
    };

    void run(const std::stop_token& stop);
    void step();

    Feed& feed_;
    bool outlines_;
    std::function<void()> wake_;
    Doorbell doorbell_;

    mutable std::mutex mutex_;
    std::optional<Aim> aim_;
    std::shared_ptr<const terrain::Scene> ready_;
    Basis built_;
    std::optional<std::string> failure_;

    // The worker's alone.
    std::shared_ptr<const dataset::Manifest> manifest_;
    std::optional<terrain::SceneBuilder> builder_;
    std::optional<std::uint64_t> outlined_;
    /// Freeing a scene takes time too, so the last reference to each is dropped here.
    std::deque<std::shared_ptr<const terrain::Scene>> given_out_;

    std::jthread thread_;
};

}  // namespace overfly::engine
