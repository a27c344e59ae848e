#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "client/camera/view.hpp"

namespace overfly::navigation {

/// The JSON files that list poses: a camera path gives each a time, and bookmarks give each a name.
enum class PoseFile { camera_path, bookmarks };

struct PoseEntry {
    camera::Pose pose;  ///< In true metres.
    double time_s = 0;
    std::string name;

    bool operator==(const PoseEntry&) const = default;
};

/// A path's times lie between 0 and this.
constexpr double longest_path_s = 86'400;

/// Safe on untrusted input. Throws Error, which names the file and the place in it, also if the
/// poses are of the other kind of world.
std::vector<PoseEntry> read_poses(const std::filesystem::path& file, PoseFile kind,
                                  const geo::World& world);

/// Atomically. Throws Error.
void write_poses(const std::filesystem::path& file, PoseFile kind, const geo::World& world,
                 const std::vector<PoseEntry>& entries);

}  // namespace overfly::navigation
