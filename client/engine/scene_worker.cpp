#include "client/engine/scene_worker.hpp"

#include "common/base/error.hpp"

namespace overfly::engine {

SceneWorker::SceneWorker(Feed& feed, bool outlines, std::function<void()> wake)
    : feed_(feed),
      outlines_(outlines),
      wake_(std::move(wake)),
      thread_([this](const std::stop_token& stop) { run(stop); }) {}

SceneWorker::~SceneWorker() {
    thread_.request_stop();
    doorbell_.ring();
}

void SceneWorker::aim(const Aim& aim) {
    const std::lock_guard lock(mutex_);
    if (aim_ == aim) return;
    aim_ = aim;
    doorbell_.ring();
}

std::shared_ptr<const terrain::Scene> SceneWorker::take() {
    const std::lock_guard lock(mutex_);
    if (failure_) throw Error("{}", *failure_);
    if (ready_) doorbell_.ring();
    return std::exchange(ready_, nullptr);
}

bool SceneWorker::caught_up() const {
    const FeedState state = feed_.state();
    const std::lock_guard lock(mutex_);
    return !ready_ && built_ == Basis{aim_, state.tiles};
}

void SceneWorker::run(const std::stop_token& stop) try {
    for (; !stop.stop_requested(); doorbell_.wait()) step();
} catch (const std::exception& error) {
    feed_.forget_if_damaged(error);
    {
        const std::lock_guard lock(mutex_);
        failure_ = error.what();
    }
    wake_();
}

void SceneWorker::step() {
    std::erase_if(given_out_, [](const auto& scene) { return scene.use_count() == 1; });
    const FeedState state = feed_.state();
    std::unique_lock lock(mutex_);
    const Basis basis{aim_, state.tiles};
    const bool builds = !ready_ && basis != built_ && (state.has_first_picture || state.settled);
    const bool moved = basis.aim != built_.aim;
    lock.unlock();
    if (!state.manifest || !basis.aim) return;

    if (state.manifest != manifest_) {
        builder_.emplace(manifest_ = state.manifest);
        outlined_.reset();
    }
    const Aim& aim = *basis.aim;
    if (aim.view.world() != builder_->site().world()) return;  // Aimed at the dataset before.
    if (outlines_ && (outlined_ != state.heights_revision || (builds && moved))) {
        feed_.outline(builder_->outline(aim.view, aim.settings, *state.tiles), state);
        outlined_ = state.heights_revision;
    }
    if (!builds) return;

    given_out_.push_back(builder_->build(aim.view, aim.settings, *state.tiles, /*follows=*/true));
    lock.lock();
    ready_ = given_out_.back();
    built_ = basis;
    lock.unlock();
    wake_();
}

}  // namespace overfly::engine
