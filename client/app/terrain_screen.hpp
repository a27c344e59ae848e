#pragma once

#include "client/app/bake.hpp"
#include "client/app/camera_controller.hpp"
#include "client/app/input.hpp"
#include "client/app/scene_display.hpp"
#include "client/ui/panel.hpp"
#include "client/ui/tools/toolbar.hpp"

namespace overfly::app {

/// A layer that can be opened.
struct ReadyLayer {
    ui::tools::OpenLayers::Entry entry;
    /// Null unless it was baked. With no cache, the baked file lasts as long as this.
    std::shared_ptr<Bake> bake;
};

/// The open layers in the window: their engine, their picture, the camera, the panel and the tools.
class TerrainScreen {
public:
    /// What the user asks of the application.
    enum class Request { none, browse, reopen, close, add_files, add_from_server };

    /// `layers` are the destination's. Throws Error if a source is refused at once; whatever goes
    /// wrong later becomes failure().
    TerrainScreen(Destination destination, Options options, std::vector<ReadyLayer> layers,
                  const Services& services);

    /// Takes in what the engine has made. Returns whether there is anything new to show.
    bool update(double seconds);
    /// Moves the camera, and lays out the panel and the tools. Within the interface's frame.
    Request lay_out(const Input& input, double seconds, float ui_scale);
    /// In place of lay_out(), while a dialog has the input.
    void step_behind_dialog(glm::ivec2 size_px, double seconds, float ui_scale);
    void draw();
    /// The overlays are opened in the next frame that has a camera. Throws Error.
    void add(const std::vector<ReadyLayer>& layers,
             const std::vector<std::filesystem::path>& overlays);

    bool is_open() const { return engine_.state().manifest != nullptr; }
    bool has_picture() const { return display_.main().gpu_scene.scene() != nullptr; }
    /// Whether nothing more will change without input.
    bool at_rest() const;
    /// Why it has stopped for good. What is on screen can still be flown over.
    const std::optional<std::string>& failure() const { return failure_; }
    const link::Status& link() const { return engine_.state().link; }
    /// Those that it has not given before.
    std::vector<std::string> take_link_warnings();
    const char* unfinished_work() const { return toolbar_ ? toolbar_->unfinished_work() : nullptr; }

    /// Empty until a layer is open.
    std::string title() const;
    /// In true metres.
    std::optional<camera::Pose> pose() const;
    float panel_px() const { return panel_.right_px(); }
    bool offline() const { return options_.link.offline; }
    const Destination& destination() const { return destination_; }
    /// What opens these layers again, with their overlays and the present view.
    Destination resumption() const;
    /// Of the last frame, if there has been one. Throws Error.
    void write_stats(const std::filesystem::path& path) const;

private:
    /// Whether nothing is arriving, being built or fading in.
    bool settled() const;
    void step(const Input& input, double seconds, float ui_scale, bool shows_tools);
    bool swipes() const;
    void place_site();
    void step_camera_and_tools(const Input& input, double seconds, float ui_scale,
                               bool shows_tools);
    void close_camera_and_tools();
    void open_tools(const ui::tools::Context& context);
    navigation::SceneFile scene_file() const;
    engine::Goal goal();
    ui::Readout readout() const;

    Destination destination_;
    Options options_;
    std::vector<ReadyLayer> ready_;
    const Services& services_;
    engine::Engine engine_;
    ui::tools::OpenLayers layers_;
    queries::Queries queries_;
    queries::Measurements measurements_{destination_.scene.markings};
    ui::tools::Wish wish_ = ui::tools::Wish::none;
    SceneDisplay display_;
    ui::Panel panel_;

    /// What `site_` was made from.
    std::shared_ptr<const dataset::Manifest> manifest_;
    double exaggeration_ = 1;
    std::optional<terrain::Site> site_;
    /// Both or neither, once it is known where to start.
    std::optional<CameraController> camera_;
    std::optional<ui::tools::Toolbar> toolbar_;
    /// The view that tiles are chosen for, which stays behind while the tuning is frozen.
    std::optional<camera::View> selected_view_;

    std::size_t overlays_opened_ = 0;  ///< Of the destination's.
    std::vector<std::string> link_warnings_;
    std::optional<std::string> failure_;
    bool failure_dismissed_ = false;
    bool was_settled_ = false;
};

}  // namespace overfly::app
