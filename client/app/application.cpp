#include "client/app/application.hpp"

#include <algorithm>

#define GLFW_INCLUDE_NONE
#include <GLFW/glfw3.h>

#include "client/app/loading_screen.hpp"
#include "client/app/settings_file.hpp"
#include "client/app/start_screen.hpp"
#include "client/app/transcript_file.hpp"
#include "client/app/window.hpp"
#include "client/ui/backdrop.hpp"
#include "client/ui/gui.hpp"
#include "client/ui/presets.hpp"
#include "common/base/clock.hpp"
#include "common/platform/terminal.hpp"
#include "common/platform/thread_pool.hpp"
#include "common/platform/user_folders.hpp"

namespace overfly::app {
namespace {

/// The interface takes a few frames to settle after it is touched.
constexpr int settling_frames = 4;
/// Neither a signal nor the baker can wake the window, so it looks this often.
constexpr double idle_wait_s = 0.2;
constexpr float ui_scale_step = 0.25F;
/// After a warning, the user has this long to repeat what loses work.
constexpr double confirmation_s = 10;

/// The window, its loop, the settings that hold for every dataset, and the way from one screen to
/// the next. The start screen and the loading screen lie over the terrain, if there is any.
class Application {
public:
    explicit Application(const Options& options)
        : options_(options),
          window_({options.lens.width_px, options.lens.height_px}, options.size_given),
          settings_(platform::file_in(platform::config_folder(), "settings.toml"),
                    ui::defaults_for(window_.driver())),
          tuning_(overridden(settings_.read(warnings_), options)),
          saved_(tuning_),
          gui_(window_.handle()),
          renderer_(window_.driver(), window_.background()),
          governor_(window_.driver().software, window_.refresh_hz()),
          recent_(platform::file_in(platform::state_folder(), "recent.toml"), warnings_),
          start_(options.link, options_.tokens, recent_) {
        if (!options.destination.empty()) loading_.emplace(options.destination, options, services_);
        failure_is_fatal_ = !options.stays_open;
        // These were meant for that dataset alone.
        options_.overlays.clear();
        options_.tuning.terrain.textures = terrain::Textures::jpeg2000;
    }

    void run() {
        while (!platform::interrupted() && !(window_.asked_to_close() && may_leave())) {
            if (frames_owed_ == 0) {
                if (!buttons_down_) save_settings();
                window_.wait(idle_wait_s);
                last_frame_s_ = now_s() - clock_.recent().total_ms / 1e3;
            }
            update();
            transcript_.publish(frames_owed_ == 0 && !window_.has_backlog(), at_rest());
        }
        save_settings();
        remember_view();
        show_warnings();
        if (!options_.stats.empty() && open_terrain()) open_terrain()->write_stats(options_.stats);
    }

private:
    /// The one that is flown over, or that waits for its first picture, or null.
    TerrainScreen* open_terrain() const {
        if (terrain_) return terrain_.get();
        return loading_ ? loading_->opened() : nullptr;
    }
    bool has_dialog() const { return loading_ || !terrain_ || start_.has_dialog(); }
    /// Whether nothing more will change without input.
    bool at_rest() const {
        if (loading_) return loading_->failure().has_value();
        return terrain_ ? terrain_->at_rest() : !start_.waits();
    }

    void update() {
        governor_.set_refresh_hz(window_.refresh_hz());
        clock_.begin_frame();
        const double seconds = now_s() - std::exchange(last_frame_s_, now_s());
        Input input = window_.poll(typing_);
        const bool news = update_screens(seconds);
        show_warnings();
        if (news || gui_.wants_frame() || notices_.wants_frame())
            frames_owed_ = std::max(frames_owed_, 2);
        if (input.has_events) frames_owed_ = settling_frames;
        if (frames_owed_ == 0) return;
        --frames_owed_;
        draw_frame(input, seconds);
    }

    /// Returns whether there is anything new to show.
    bool update_screens(double seconds) {
        bool news = start_.update();
        if (terrain_) news |= terrain_->update(seconds);
        if (loading_) news |= loading_->update(seconds);
        // The old terrain stays until the next has opened, in case that fails.
        if (loading_ && loading_->opened() && terrain_) close_terrain();
        if (loading_ && loading_->has_added()) {
            loading_.reset();
            start_.close();
            news = true;
        }
        if (loading_ && loading_->has_picture()) {
            terrain_ = loading_->take_terrain();
            loading_.reset();
            start_.close();
            tuning_.shows_panel = true;
            remember_view();
        }
        if (failure_is_fatal_ && loading_ && loading_->failure() && !loading_->question())
            throw Error("{}", *loading_->failure());
        if (TerrainScreen* latest = loading_ ? loading_->terrain() : terrain_.get())
            std::ranges::move(latest->take_link_warnings(), std::back_inserter(warnings_));
        return news;
    }

    void draw_frame(Input& input, double seconds) {
        const float scale = ui_scale();
        clock_.in_driver([&] { gui_.prepare(scale); });
        gui_.begin_frame(input);
        take_window_shortcuts(input);
        take_screen_shortcuts(input);
        has_dialog() ? lay_out_dialog(input, seconds, scale)
                     : lay_out_terrain(input, seconds, scale);
        notices_.lay_out(has_dialog() ? 0 : terrain_->panel_px());
        gui_.end_frame();
        const TerrainScreen* open = open_terrain();
        clock_.in_driver([&] {
            window_.set_title(open ? open->title() + " - Overfly" : "Overfly");
            terrain_ ? terrain_->draw() : render::Renderer::clear();
            gui_.draw();
            window_.present();
        });
        clock_.end_frame();
        transcript_.record(input, open ? open->pose() : std::nullopt, governor_.overreaches());
        touched_ |= input.has_events;
        buttons_down_ = input.buttons.any();
        typing_ = input.keys_taken;
    }

    void lay_out_terrain(const Input& input, double seconds, float scale) {
        using Request = TerrainScreen::Request;
        const Request request = terrain_->lay_out(input, seconds, scale);
        if (request == Request::browse || request == Request::add_files) start_.browse();
        if (request == Request::add_from_server) start_.ask_for_server();
        dialog_adds_ = request == Request::add_files || request == Request::add_from_server;
        if (request == Request::reopen)
            open(terrain_->resumption(), /*adds=*/false, terrain_->offline());
        if (request == Request::close && may_leave()) close_terrain();
    }

    void lay_out_dialog(const Input& input, double seconds, float scale) {
        if (open_terrain()) open_terrain()->step_behind_dialog(input.size_px, seconds, scale);
        terrain_ ? ui::draw_veil() : ui::draw_backdrop();
        if (!loading_) {
            if (std::optional<Destination> chosen = start_.lay_out(terrain_ != nullptr))
                open(std::move(*chosen), dialog_adds_);
        } else if (const std::optional<LoadingScreen::Choice> choice = loading_->lay_out()) {
            const bool adds = loading_->adds_layers();
            loading_.reset();
            frames_owed_ = settling_frames;
            if (!choice->retry) return;
            options_.tokens.set(choice->retry->scene.layers[0].dataset, choice->token);
            open(*choice->retry, adds, choice->offline);
        }
    }

    /// With `adds`, its layers join those that are open. A scene file always takes their place.
    void open(Destination destination, bool adds, bool offline = false) {
        frames_owed_ = settling_frames;
        if (destination.empty()) {
            if (!open_terrain())
                return notices_.tell("Open a dataset first; tracks and paths lie over one.");
            return open_terrain()->add({}, destination.scene.overlays);
        }
        adds &= terrain_ && destination.file.empty();
        if (!adds && !may_leave()) return;
        // The servers of a scene are of its author's choosing.
        if (!destination.file.empty()) options_.tokens.forget_any();
        try {
            take_look(destination, tuning_);
            take_look(destination, saved_);
        } catch (const Error& error) {
            notices_.warn(error.what());
        }
        Options options = options_;
        options.link.offline |= offline;
        options.lens.fov_deg = destination.scene.fov_deg.value_or(options.lens.fov_deg);
        failure_is_fatal_ = false;
        loading_.emplace(std::move(destination), options, services_,
                         adds ? terrain_.get() : nullptr);
    }

    /// False, with a warning, the first time that leaving would lose work.
    bool may_leave() {
        frames_owed_ = settling_frames;
        const char* work = terrain_ ? terrain_->unfinished_work() : nullptr;
        if (!work || now_s() < warned_until_s_) return true;
        warned_until_s_ = now_s() + confirmation_s;
        notices_.warn(fmt::format("{} Do that again to give it up.", work), confirmation_s);
        return false;
    }

    void close_terrain() {
        remember_view();
        terrain_.reset();
        renderer_.set_lines({});
        tuning_.frozen = false;
        frames_owed_ = settling_frames;
    }

    void remember_view() {
        if (terrain_) recent_.remember({terrain_->title(), terrain_->resumption()});
    }

    void take_screen_shortcuts(const Input& input) {
        const bool browses = input.control && input.pressed[GLFW_KEY_O];
        // Ctrl also turns a drag into an orbit, and W flies.
        const bool leaves =
            input.control && input.pressed[GLFW_KEY_W] && input.buttons.none() && may_leave();
        if (browses || leaves) loading_.reset();
        if (browses) start_.browse();
        dialog_adds_ &= !browses;
        if (leaves) {
            close_terrain();
            start_.close();
        }
        if (input.pressed[GLFW_KEY_TAB] && !input.keys_taken && !input.alt && !has_dialog()) {
            tuning_.shows_panel = !tuning_.shows_panel;
            if (!tuning_.shows_panel) notices_.tell("Tab brings the interface back.");
        }
        try {
            if (!input.dropped.empty())
                open(destination_of({input.dropped.begin(), input.dropped.end()},
                                    terrain_ != nullptr),
                     /*adds=*/true);
        } catch (const Error& error) {
            notices_.warn(error.what());
        }
    }

    void take_window_shortcuts(const Input& input) {
        if (input.pressed[GLFW_KEY_F11]) window_.toggle_full_screen();
        if (!input.control) return;
        const auto resize = [&](float step) {
            tuning_.ui_scale = std::clamp(ui_scale() + step, ui::least_ui_scale, ui::most_ui_scale);
        };
        if (input.pressed[GLFW_KEY_Q] && input.buttons.none()) window_.close();
        if (input.pressed[GLFW_KEY_EQUAL] || input.pressed[GLFW_KEY_KP_ADD]) resize(ui_scale_step);
        if (input.pressed[GLFW_KEY_MINUS] || input.pressed[GLFW_KEY_KP_SUBTRACT])
            resize(-ui_scale_step);
        if (input.pressed[GLFW_KEY_0] || input.pressed[GLFW_KEY_KP_0]) tuning_.ui_scale = 0;
    }

    float ui_scale() const {
        return std::clamp(tuning_.ui_scale > 0 ? tuning_.ui_scale : window_.content_scale(),
                          ui::least_ui_scale, ui::most_ui_scale);
    }

    /// Only what the user has changed in the window is saved, and so no flag is.
    void save_settings() {
        if (!std::exchange(touched_, false)) return;
        settings_.save_changes(saved_, tuning_, warnings_);
        saved_ = tuning_;
    }

    void show_warnings() {
        for (const std::string& warning : std::exchange(warnings_, {})) {
            fmt::print(stderr, "overfly: {}\n", warning);
            notices_.warn(warning);
        }
    }

    Options options_;
    std::vector<std::string> warnings_;
    Window window_;
    SettingsFile settings_;
    ui::Tuning tuning_;
    ui::Tuning saved_;
    ui::Gui gui_;
    ui::Notices notices_;
    render::Renderer renderer_;
    render::Governor governor_;
    FrameClock clock_;
    TranscriptFile transcript_;
    /// Its tasks wake the window, and so it ends before that does.
    platform::ThreadPool threads_;
    Services services_{window_.driver(), renderer_, governor_, clock_, threads_, tuning_, notices_};
    RecentPlaces recent_;

    StartScreen start_;
    std::unique_ptr<TerrainScreen> terrain_;
    std::optional<LoadingScreen> loading_;
    /// The command line's dataset is loading, and there is nothing to go back to.
    bool failure_is_fatal_ = false;
    /// What is chosen in the open dialog becomes more layers.
    bool dialog_adds_ = false;

    double last_frame_s_ = now_s();
    double warned_until_s_ = 0;
    int frames_owed_ = settling_frames;
    bool touched_ = false;
    bool buttons_down_ = false;
    bool typing_ = false;
};

}  // namespace

void run_application(const Options& options) {
    platform::catch_interrupts();
    Application(options).run();
}

}  // namespace overfly::app
