#pragma once

#include <string>

#include "client/camera/view.hpp"

namespace overfly::navigation {

/// A command for a POSIX shell that opens the source at this view from any folder. The pose is in
/// true metres. It never holds a token.
std::string command_line(const std::string& source, const geo::World& world,
                         const camera::Pose& pose, const camera::Lens& lens, double exaggeration);

}  // namespace overfly::navigation
