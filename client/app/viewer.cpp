#include "client/app/viewer.hpp"

#include <csignal>

#define GLFW_INCLUDE_NONE
#include <GLFW/glfw3.h>

#include "client/app/transcript_file.hpp"
#include "client/app/visit.hpp"
#include "client/app/window.hpp"
#include "client/ui/gui.hpp"
#include "client/ui/panel.hpp"
#include "common/base/clock.hpp"
#include "common/base/error.hpp"

namespace overfly::app {
namespace {

/// What a software renderer on two cores can draw at a usable rate.
constexpr int software_triangles = 30'000;
constexpr int hardware_triangles = 600'000;
/// The interface takes a few frames to settle after it is touched.
constexpr int settling_frames = 3;
/// A signal cannot wake the window, so it looks this often.
constexpr double idle_wait_s = 0.25;

volatile std::sig_atomic_t interrupted = 0;

ui::Tuning defaults_for(const gl::Driver& driver) {
    ui::Tuning tuning;
    tuning.terrain.max_triangles = driver.software ? software_triangles : hardware_triangles;
    if (driver.software) tuning.look.anisotropy = 1;
    return tuning;
}

class Viewer {
public:
    explicit Viewer(const Options& options)
        : options_(options),
          window_({options.lens.width_px, options.lens.height_px}, options.size_given),
          tuning_(overridden(defaults_for(window_.driver()), options)),
          gui_(window_.handle()),
          renderer_(window_.driver()),
          visit_(options, {window_.driver(), renderer_, clock_, tuning_, notices_}) {}

    void run() {
        while (!window_.closing() && !interrupted) {
            if (frames_owed_ == 0) {
                window_.wait(idle_wait_s);
                last_frame_s_ = now_s() - clock_.recent().total_ms / 1e3;
            }
            frame();
            transcript_.publish(frames_owed_ == 0 && !window_.has_backlog(), visit_.at_rest());
        }
        if (!options_.stats.empty()) visit_.write_stats(options_.stats);
    }

private:
    void frame() {
        clock_.begin_frame();
        const double seconds = now_s() - std::exchange(last_frame_s_, now_s());
        Input input = window_.poll();
        const bool news = visit_.follow(seconds) || gui_.wants_frame() || notices_.wants_frame();
        if (visit_.failure() && !visit_.has_picture()) throw Error("{}", *visit_.failure());
        if (news) frames_owed_ = std::max(frames_owed_, 2);
        if (input.stirred) frames_owed_ = settling_frames;
        if (frames_owed_ == 0) return;
        --frames_owed_;

        const float scale = tuning_.ui_scale > 0 ? tuning_.ui_scale : window_.content_scale();
        clock_.in_driver([&] { gui_.prepare(scale); });
        gui_.begin_frame(input);
        if (input.control && input.pressed[GLFW_KEY_Q]) window_.close();
        if (!input.keys_taken && input.pressed[GLFW_KEY_TAB]) tuning_.shows_panel ^= true;
        for (const std::filesystem::path& path : input.dropped) visit_.open(path);
        visit_.step({input, seconds, scale, panel_.right_px()});
        panel_.lay_out(visit_.readout(), tuning_);
        notices_.lay_out(panel_.right_px());
        gui_.end_frame();
        window_.set_title(visit_.title() + " - Overfly");
        clock_.in_driver([&] {
            visit_.draw();
            gui_.draw();
            window_.present();
        });
        clock_.end_frame();
        transcript_.record(input, visit_.pose());
    }

    const Options& options_;
    Window window_;
    ui::Tuning tuning_;
    ui::Gui gui_;
    ui::Panel panel_;
    ui::Notices notices_;
    render::Renderer renderer_;
    FrameClock clock_;
    TranscriptFile transcript_;
    Visit visit_;

    double last_frame_s_ = now_s();
    int frames_owed_ = settling_frames;
};

}  // namespace

void run_viewer(const Options& options) {
    for (const int number : {SIGINT, SIGTERM}) std::signal(number, [](int) { interrupted = 1; });
    Viewer(options).run();
}

}  // namespace overfly::app
