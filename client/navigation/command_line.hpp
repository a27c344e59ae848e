#pragma once

#include <string>
#include <vector>

#include "client/camera/view.hpp"

namespace overfly::navigation {

/// A command for a POSIX shell that opens the sources, a dataset or rasters, at this view from any
/// folder. The pose is in true metres. It never holds a token.
std::string command_line(const std::vector<std::string>& sources, const geo::World& world,
                         const camera::Pose& pose, const camera::Lens& lens, double exaggeration,
                         const std::vector<std::string>& other_words);

}  // namespace overfly::navigation
