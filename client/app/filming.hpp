#pragma once

#include <atomic>
#include <future>
#include <thread>

#include "client/app/options.hpp"
#include "client/engine/still.hpp"
#include "client/film/path.hpp"
#include "client/film/reel.hpp"
#include "client/tracks/track.hpp"

namespace overfly::app {

/// All that decides what a film's frames look like.
struct Script {
    link::Options link;
    ui::Tuning tuning;
    double fov_deg;
    film::Path path;
    std::vector<tracks::Line> lines;
    film::Output output;
};

/// Makes one film on a thread, with a link and an OpenGL context of its own. Each frame waits until
/// its view is complete, and none depends on the speed of the link. Destroying it cancels it.
class Filming {
public:
    /// `wake` is called, on that thread, after each frame and at the end. Throws Error if the
    /// output will not do. `camera` is one that is open on the script's link already.
    Filming(Script script, std::function<void()> wake,
            std::unique_ptr<engine::StillCamera> camera = nullptr);

    const film::Output& output() const { return script_.output; }
    int frames() const { return output().frame_count(script_.path.duration_s()); }
    int frames_done() const { return frames_done_; }
    /// Returns at once. It ends, with an Error, after the frame in hand.
    void cancel() { thread_.request_stop(); }
    bool cancelled() const { return thread_.get_stop_token().stop_requested(); }
    /// Waits for the end, but no longer than that.
    bool ends_within(double seconds) const;
    /// Once it has ended. Throws what has stopped it, if anything.
    void check() { result_.get(); }

private:
    void run(film::Reel& reel, const std::stop_token& stop);

    Script script_;
    std::function<void()> wake_;
    std::unique_ptr<engine::StillCamera> camera_;
    std::atomic<int> frames_done_ = 0;
    std::future<void> result_;
    std::jthread thread_;
};

/// Does what --export asks for, with no window. Throws Error.
void export_film(const Options& options);

}  // namespace overfly::app
