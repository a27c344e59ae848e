#pragma once

#include "client/app/bindings.hpp"
#include "client/ui/tools/context.hpp"

namespace overfly::app {

/// Moves the camera as the user steers it, as a camera path leads it, or, until either does, to
/// keep the first site framed.
class CameraController {
public:
    /// Starts at `pose`, or else at the first site. Home is that pose too, unless it `resumes`.
    /// `site` is the front layer's, and exaggerated. Throws Error if the world has no such place.
    CameraController(const std::optional<camera::Pose>& pose, bool resumes,
                     const terrain::Site& site, const engine::State& state,
                     const camera::Lens& lens, const camera::Ground& ground, double exaggeration);

    void step(const Commands& commands, double seconds, const camera::Lens& lens,
              const ui::tools::Context& context);

    /// In the exaggerated world, in metres a second.
    glm::dvec3 velocity() const;
    /// Whether it needs another frame though there is no input.
    bool busy() const {
        return moved_ || navigator.moving() || editor.playing() || editor.recording();
    }
    /// Whether the last step has changed the view.
    bool moved() const { return moved_; }

    camera::Navigator navigator;
    film::PathEditor editor;

private:
    std::optional<camera::Pose> home_;
    /// The first site as it was last framed, until something else moves the camera.
    std::optional<dataset::SiteEntry> framed_;
    bool moved_ = false;
};

}  // namespace overfly::app
