#pragma once

#include "client/camera/view.hpp"
#include "client/stream/scheduler.hpp"
#include "client/terrain/settings.hpp"

namespace overfly::engine {

/// What the workers are to work toward.
struct Aim {
    camera::View view;
    terrain::Settings settings;
    stream::Schedule schedule = stream::Schedule::optimal;
    /// In metres a second. Spare capacity fetches ahead along it.
    glm::dvec3 velocity{0};
    /// A second form of the imagery to fetch, for a split view.
    std::optional<terrain::Textures> compared_textures;

    bool operator==(const Aim&) const = default;
};

}  // namespace overfly::engine
