#include "client/app/viewer.hpp"

#include <csignal>

#include "client/app/bindings.hpp"
#include "client/app/frame_clock.hpp"
#include "client/engine/scene_worker.hpp"
#include "client/render/renderer.hpp"
#include "client/terrain/picking.hpp"
#include "client/ui/gui.hpp"
#include "client/ui/panel.hpp"
#include "common/base/clock.hpp"
#include "common/base/error.hpp"

namespace overfly::app {
namespace {

constexpr std::size_t upload_bytes_per_frame = 4'000'000;
constexpr float view_margin = 0.25F;
/// What a software renderer on two cores can draw at a usable rate.
constexpr int software_triangles = 30'000;
constexpr int hardware_triangles = 600'000;
/// The panel takes a few frames to settle after it is touched.
constexpr int settling_frames = 3;
/// A signal cannot wake the window, so it looks this often.
constexpr double idle_wait_s = 0.25;

volatile std::sig_atomic_t interrupted = 0;

/// One stream of scenes on the GPU. The split view has two.
struct Pane {
    Pane(engine::Feed& feed, bool outlines) : worker(feed, outlines, Window::wake) {}

    engine::SceneWorker worker;
    render::Stage stage;
    std::optional<render::DrawPlan> plan;
};

class Viewer {
public:
    explicit Viewer(const Options& options)
        : options_(options),
          tuning_(options.tuning),
          window_(options.lens.width_px, options.lens.height_px),
          gui_(window_.handle()),
          renderer_(window_.driver()),
          feed_(options.link, Window::wake),
          main_(feed_, /*outlines=*/true) {
        const bool software = window_.driver().software;
        tuning_.terrain.view_margin = view_margin;
        tuning_.terrain.max_triangles = software ? software_triangles : hardware_triangles;
        if (software) tuning_.look.anisotropy = 1;
        feed_.shape(tuning_.shaping);
    }

    void run() {
        while (!window_.closing() && !interrupted) {
            if (frames_owed_ == 0) {
                window_.wait(idle_wait_s);
                last_frame_s_ = now_s() - clock_.recent().total_ms / 1e3;
            }
            frame();
        }
        if (!options_.stats.empty() && main_.plan) {
            write_stats(options_.stats, {feed_state_, link_.bytes_received, main_.stage,
                                         *main_.plan, window_.driver().name, clock_.frames()});
        }
    }

private:
    std::vector<Pane*> panes() {
        if (unsmoothed_) return {&main_, &*unsmoothed_};
        return {&main_};
    }

    void frame() {
        clock_.begin_frame();
        const double seconds = now_s() - std::exchange(last_frame_s_, now_s());
        const Input input = window_.poll();
        bool changed = follow_feed() || input.stirred;
        changed |= advance_panes(seconds);
        changed |= fly(input, seconds);
        if (changed) frames_owed_ = input.stirred ? settling_frames : std::max(frames_owed_, 2);
        if (frames_owed_ == 0) return;
        --frames_owed_;

        for (Pane* pane : panes()) {
            if (view_) pane->plan = render::plan_frame(*site_, pane->stage.scene(), *view_);
        }
        lay_out_panel();
        clock_.in_driver([&] { draw(); });
        clock_.end_frame();
    }

    /// Returns whether there is news to show.
    bool follow_feed() {
        engine::FeedState state = feed_.state();
        link::Status link = feed_.link_status();
        // With a picture on screen the user can go on looking; with none, there is nothing to stay
        // for.
        if (state.failure && !main_.stage.scene()) throw Error("{}", *state.failure);
        if (state.manifest != feed_state_.manifest) open(state);
        const bool arrivals =
            state.tiles != feed_state_.tiles || state.settled != feed_state_.settled;
        for (Pane* pane : arrivals ? panes() : std::vector<Pane*>{}) pane->worker.notify();
        const bool news = link.bytes_received != link_.bytes_received ||
                          link.description != link_.description ||
                          state.view_complete != feed_state_.view_complete ||
                          state.balance.calibration != feed_state_.balance.calibration ||
                          state.failure != feed_state_.failure;
        feed_state_ = std::move(state);
        link_ = std::move(link);
        return news;
    }

    void open(const engine::FeedState& state) {
        const bool same_world =
            site_ && site_->world().flat() == state.manifest->grid.pipeline.empty();
        site_.emplace(state.manifest);
        if (!same_world) go_home();
        window_.set_title((state.manifest->title.empty() ? state.name : state.manifest->title) +
                          " - Overfly");
    }

    camera::Lens lens() const {
        return {options_.lens.fov_deg, window_.size_px().x, window_.size_px().y};
    }

    void go_home() {
        view_ = site_->opening_view(options_.pose, lens());
        flight_.emplace(site_->world(), view_->pose());
    }

    /// Returns whether the picture changes.
    bool advance_panes(double seconds) {
        bool changing = false;
        if (tuning_.split != unsmoothed_.has_value()) {
            tuning_.split ? static_cast<void>(unsmoothed_.emplace(feed_, /*outlines=*/false))
                          : unsmoothed_.reset();
        }
        for (Pane* pane : panes()) {
            const auto next = pane->stage.has_room() ? pane->worker.take() : nullptr;
            changing |= next || pane->stage.busy();
            clock_.in_driver([&] {
                if (next) pane->stage.offer(next);
                pane->stage.advance(seconds, upload_bytes_per_frame,
                                    tuning_.fades ? render::Stage::default_fade_s : 0);
            });
        }
        return changing;
    }

    double ground_height_m(const geo::Place& place) const {
        const terrain::Scene* scene = main_.stage.scene();
        if (!scene) return site_->lowest_m();
        return scene->mesh->height_m(point_below(*site_, place), main_.stage.fade());
    }

    /// Returns whether the view has changed.
    bool fly(const Input& input, double seconds) {
        Commands commands = gui_.wants_keys() ? Commands{} : commands_from_keys(input, seconds);
        if (commands.quit) window_.close();
        tuning_.shows_panel ^= commands.toggle_panel;
        if (!flight_) return false;

        const camera::View before = *view_;
        if (commands.go_home) go_home();
        if (!gui_.wants_mouse()) add_mouse(input, *view_, commands.controls);
        flight_->step(commands.controls, seconds,
                      [&](const geo::Place& place) { return ground_height_m(place); });
        view_.emplace(site_->world(), flight_->pose(), lens());

        if (!tuning_.frozen || !selected_view_) selected_view_ = view_;
        engine::Aim aim{*selected_view_, tuning_.settings_for(window_.driver()), tuning_.schedule,
                        tuning_.frozen ? glm::dvec3(0) : flight_->velocity()};
        feed_.aim(aim);
        feed_.weigh(tuning_.weighing());
        main_.worker.aim(aim);
        aim.settings.masks.smoothing = terrain::Smoothing::off;
        if (unsmoothed_) unsmoothed_->worker.aim(aim);
        return *view_ != before;
    }

    void lay_out_panel() {
        const link::Shaping before = tuning_.shaping;
        gui_.begin_frame();
        panel_.lay_out(
            {feed_state_, link_, window_.driver(), main_.stage.scene(), view_ ? &*view_ : nullptr,
             flight_ ? flight_->clearance_m() : 0, clock_.recent().total_ms,
             clock_.recent().own_cpu_ms, main_.plan ? main_.plan->triangles : 0,
             main_.plan ? main_.plan->draw_calls : 0, main_.stage.texture_bytes()},
            tuning_);
        gui_.end_frame();
        if (before.bytes_per_s != tuning_.shaping.bytes_per_s ||
            before.added_round_trip_s != tuning_.shaping.added_round_trip_s) {
            feed_.shape(tuning_.shaping);
        }
    }

    void draw() {
        const int width_px = window_.size_px().x;
        const int split_px = unsmoothed_ && unsmoothed_->plan ? width_px / 2 : 0;
        if (main_.plan) {
            renderer_.draw(main_.stage, *main_.plan, tuning_.look, {split_px, width_px});
            if (split_px > 0)
                renderer_.draw(unsmoothed_->stage, *unsmoothed_->plan, tuning_.look, {0, split_px});
        } else {
            render::Renderer::clear();
        }
        gui_.draw();
        window_.present();
    }

    const Options& options_;
    ui::Tuning tuning_;
    Window window_;
    ui::Gui gui_;
    ui::Panel panel_;
    render::Renderer renderer_;
    engine::Feed feed_;
    Pane main_;
    std::optional<Pane> unsmoothed_;

    engine::FeedState feed_state_;
    link::Status link_;
    std::optional<terrain::Site> site_;
    std::optional<camera::Flight> flight_;
    std::optional<camera::View> view_;
    std::optional<camera::View> selected_view_;

    FrameClock clock_;
    double last_frame_s_ = now_s();
    int frames_owed_ = settling_frames;
};

}  // namespace

void run_viewer(const Options& options) {
    for (const int number : {SIGINT, SIGTERM}) std::signal(number, [](int) { interrupted = 1; });
    Viewer(options).run();
}

}  // namespace overfly::app
