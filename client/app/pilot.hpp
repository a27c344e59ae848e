#pragma once

#include "client/app/input.hpp"
#include "client/app/options.hpp"
#include "client/camera/flight.hpp"
#include "client/engine/feed.hpp"
#include "client/terrain/scene.hpp"
#include "client/ui/notices.hpp"

namespace overfly::app {

/// What the pilot has to go by in one frame.
struct Surroundings {
    /// Exaggerated. Its content changes with the dataset and with the exaggeration.
    const terrain::Site& site;
    double exaggeration;
    const terrain::Scene* scene;  ///< Null at first.
    double fade;
    camera::Lens lens;
    float ui_scale;
    const engine::FeedState& feed;
    const Options& options;  ///< Their source is the open dataset.
    ui::Tuning& tuning;
    ui::Notices& notices;
    /// The panel covers the window up to here.
    float panel_px;
};

/// Steers the camera over one dataset.
class Pilot {
public:
    /// Starts from the options' pose. Throws Error.
    explicit Pilot(const Surroundings& around);

    /// Once for each frame that is drawn, within the interface's frame.
    void step(const Input& input, double seconds, const Surroundings& around);
    void lay_out(const Surroundings& around);

    /// In the exaggerated world.
    const camera::View& view() const { return view_; }
    /// In true metres.
    camera::Pose pose() const { return stretched(view_.pose(), 1 / exaggeration_); }
    glm::dvec3 velocity() const { return flight_.velocity(); }
    /// Whether it needs another frame though there is no input.
    bool busy() const { return moved_; }

    /// Whether a file of this name is for open().
    static bool takes(const std::filesystem::path& path);
    /// Throws Error.
    void open(const std::filesystem::path& path, const Surroundings& around);

private:
    double exaggeration_;
    camera::View view_;
    camera::Flight flight_;
    bool moved_ = false;
};

}  // namespace overfly::app
