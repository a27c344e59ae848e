#pragma once

#include <atomic>
#include <future>
#include <thread>

#include "client/desktop/headless_engine.hpp"
#include "client/film/frame_writer.hpp"
#include "client/film/path.hpp"
#include "client/ui/tools/picture_maker.hpp"

namespace overfly::ui::tools {

/// All that decides what a film's frames look like.
struct FilmSettings {
    desktop::LayerSources sources;
    Tuning tuning;
    double fov_deg;
    film::Path path;
    Annotations annotations;
    film::Output output;
};

/// Makes one film on a thread, with an engine and an OpenGL context of its own. Each frame waits
/// until its view is complete, and none depends on the speed of the link. Destroying it cancels it.
class FilmExport {
public:
    /// An engine whose requests do not depend on timing. Throws Error.
    static std::unique_ptr<desktop::HeadlessEngine> open_engine(desktop::LayerSources sources,
                                                                const link::Shaping& shaping);

    /// `wake` is called, on that thread, after each frame and at the end. `engine` is one from
    /// open_engine(), if there is one already. Throws Error if the output will not do.
    FilmExport(FilmSettings settings, std::function<void()> wake,
               std::unique_ptr<desktop::HeadlessEngine> engine = nullptr);

    const film::Output& output() const { return settings_.output; }
    int frames() const { return output().frame_count(settings_.path.duration_s()); }
    int frames_done() const { return frames_done_; }
    /// Returns at once. It ends, with an Error, after the frame in hand.
    void cancel() { thread_.request_stop(); }
    bool cancelled() const { return thread_.get_stop_token().stop_requested(); }
    /// Waits for the end, but no longer than that.
    bool ends_within(double seconds) const;
    /// Once it has ended. Throws what has stopped it, if anything.
    void check() { result_.get(); }

private:
    void run(film::FrameWriter& writer, const std::stop_token& stop);

    FilmSettings settings_;
    std::function<void()> wake_;
    std::unique_ptr<desktop::HeadlessEngine> engine_;
    std::atomic<int> frames_done_ = 0;
    std::future<void> result_;
    std::jthread thread_;
};

}  // namespace overfly::ui::tools
