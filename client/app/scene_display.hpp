#pragma once

#include "client/app/services.hpp"
#include "client/engine/engine.hpp"

namespace overfly::app {

/// Puts an engine's scenes on the GPU and draws them, at the quality that holds the frame rate. No
/// frame waits for an upload or for a shader.
class SceneDisplay {
public:
    struct Pane {
        render::GpuScene gpu_scene;
        std::optional<render::DrawPlan> plan;  ///< Of the last frame.
        /// The scene's own, while the layers have moved on to another common grid.
        std::optional<terrain::Site> old_site;
    };

    explicit SceneDisplay(const Services& services) : services_(services) {}

    /// Takes and uploads scenes, and lets them fade. Returns whether the picture has changed.
    bool advance(engine::Engine& engine, double seconds);
    /// Tells the governor about the last frame. Returns whether the quality has changed.
    bool govern(bool settled);
    /// The next frame shows something else, and so must not cost what a picture at rest may.
    void note_movement(bool settled);
    /// Culls for the next frame, which has a `divider`, as a share of its width, if the engine has
    /// a scene to compare.
    void plan(const camera::View& view, const terrain::Site& site, std::optional<double> divider);
    void draw();

    const Pane& main() const { return main_; }
    /// The left half of a split window, or null.
    const Pane* compared() const { return compared_ ? &*compared_ : nullptr; }
    const render::Quality& quality() const { return quality_; }
    /// Whether a scene is being uploaded or fading in.
    bool busy() const {
        return main_.gpu_scene.busy() || (compared_ && compared_->gpu_scene.busy());
    }
    /// Whether the last frame left part of the picture, or of the look, to the next.
    bool owes_frame() const { return owes_bands_ || drawn_look_ != quality_.look; }

private:
    std::vector<Pane*> panes();
    /// Returns whether the GPU scene's next scene, if it has one, may be shown.
    bool prepare_next(const render::GpuScene& gpu_scene);
    void follow_look();

    const Services& services_;
    Pane main_;
    std::optional<Pane> compared_;
    double divider_ = 0.5;
    render::Quality quality_;
    /// The quality's look, but for those changes whose programs are still being compiled.
    render::Look drawn_look_;
    /// What the last frame did, until the governor has heard of it.
    bool moved_ = false;
    bool drew_ground_ = false;
    bool owes_bands_ = false;
};

}  // namespace overfly::app
