#pragma once

#include <functional>
#include <map>
#include <string>
#include <vector>

#include <glm/vec2.hpp>

#include "client/camera/ground.hpp"
#include "client/camera/view.hpp"
#include "client/navigation/pose_file.hpp"

namespace overfly::navigation {

/// A name for a place on the ground.
struct Label {
    double east = 0;
    double north = 0;
    std::string text;
    int rank = 0;  ///< Of two that would overlap, the higher is shown.

    auto operator<=>(const Label&) const = default;
};

/// On the ground that the bookmark looks at, or else below its camera.
Label label_of(const PoseEntry& bookmark, const camera::Ground& ground);

/// Chooses, frame after frame, the labels that are in sight and overlap no other. One that is shown
/// keeps its room until it has faded out, so that two never take turns.
class LabelLayout {
public:
    static constexpr double fade_s = 0.25;

    struct Shown {
        Label label;
        glm::dvec2 point_px;  ///< Its box is centred above this.
        float opacity;
    };
    /// The size of a label's box, with the gap below it.
    using Measure = std::function<glm::dvec2(const std::string&)>;

    /// `ground_version` changes whenever the ground does. With infinite `seconds`, nothing fades,
    /// and the result does not depend on earlier frames.
    void update(const std::vector<Label>& labels, const camera::View& view,
                const camera::Ground& ground, const void* ground_version, const Measure& measure,
                double seconds);

    const std::vector<Shown>& shown() const { return shown_; }
    /// Whether another update would change anything, though its arguments are the same.
    bool busy() const { return busy_; }

private:
    struct Entry {
        glm::dvec3 position{0};
        bool is_on_ground = false;
        float opacity = 0;
        /// As last found, and whether that still holds for certain.
        bool is_in_sight = false;
        bool is_checked = false;
        int checked_at = 0;
    };

    void place(const std::vector<Label>& labels, const camera::Ground& ground, bool ground_changed);

    std::vector<Label> labels_;
    std::vector<Entry> entries_;
    const void* ground_version_ = nullptr;
    std::optional<camera::View> view_;
    std::vector<Shown> shown_;
    int frame_ = 0;
    bool busy_ = false;
};

}  // namespace overfly::navigation
