#pragma once

#include <future>

#include "client/gl/picture.hpp"
#include "client/navigation/overview.hpp"
#include "client/ui/tools/context.hpp"

namespace overfly::ui::tools {

/// All of one layer from above, the finest that the camera is near, with the camera and what it
/// faces. A click flies there, and a drag carries the view along.
class OverviewMap {
public:
    /// Its bottom right corner is at the point. Returns its width.
    float lay_out(const Context& context, const glm::dvec2& corner_px);
    /// The most that it takes, in width and in height.
    static float side_px();

    /// Keeps its picture up with the scene, on another thread.
    void refresh(const Context& context);
    bool painting() const { return painting_.valid(); }

private:
    void steer(const Context& context, const geo::Place& place);

    engine::LayerId layer_ = 0;
    std::optional<gl::Picture> picture_;
    std::future<Image> painting_;
    std::uint64_t painted_from_ = 0;
    int painted_px_ = 0;
    /// When the map was pressed: the camera, and the ground that it looked at.
    camera::Pose start_;
    geo::Place focus_;
};

}  // namespace overfly::ui::tools
