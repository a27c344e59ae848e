#pragma once

#include <memory>

#include "client/app/input.hpp"
#include "client/app/options.hpp"
#include "client/engine/feed.hpp"
#include "client/terrain/scene.hpp"
#include "client/tracks/track.hpp"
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

/// Steers the camera over one dataset, and keeps the tools that float over the picture.
class Pilot {
public:
    /// Starts from the options' pose, and opens their files. Throws Error.
    explicit Pilot(const Surroundings& around);
    /// A recording that is running is ended, and kept.
    ~Pilot();

    /// Once for each frame that is drawn, within the interface's frame.
    void step(const Input& input, double seconds, const Surroundings& around);
    /// After step(), in the same frame.
    void lay_out(const Surroundings& around);

    /// In the exaggerated world.
    const camera::View& view() const;
    /// In true metres.
    camera::Pose pose() const;
    glm::dvec3 velocity() const;
    /// To drape on the ground, at this scale of the interface.
    std::vector<tracks::Line> lines(float ui_scale) const;
    /// Whether it needs another frame though there is no input.
    bool busy() const;
    /// Whether its end would cancel a film.
    bool exporting() const;

    /// Whether a file of this name is for open().
    static bool takes(const std::filesystem::path& path);
    /// Tracks, or a camera path. Throws Error.
    void open(const std::filesystem::path& path, const Surroundings& around);

private:
    struct Cockpit;
    std::unique_ptr<Cockpit> cockpit_;
};

}  // namespace overfly::app
