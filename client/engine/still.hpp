#pragma once

#include <optional>

#include "client/engine/feed.hpp"
#include "client/terrain/scene_builder.hpp"

namespace overfly::engine {

/// Streams single views to their end, for pictures with no window. It blocks, and what one view
/// fetched serves the next.
class StillCamera {
public:
    struct Shot {
        camera::View view;
        std::shared_ptr<const terrain::Scene> scene;
        FeedState feed;
        std::uint64_t bytes_received;
    };

    explicit StillCamera(const link::Options& options, const link::Shaping& shaping = {});

    /// Waits until the view is complete or the budget is spent. With no pose it takes the opening
    /// view. Throws Error, also once `stop` is asked for.
    Shot shoot(const std::optional<camera::Pose>& pose, const camera::Lens& lens,
               const terrain::Settings& settings,
               stream::Schedule schedule = stream::Schedule::optimal,
               const std::stop_token& stop = {});

    /// Of the last shot.
    const terrain::Site& site() const { return builder_->site(); }
    link::Status link_status() const { return feed_.link_status(); }

private:
    Doorbell doorbell_;
    Feed feed_;
    std::shared_ptr<const dataset::Manifest> manifest_;
    std::optional<terrain::SceneBuilder> builder_;
};

}  // namespace overfly::engine
