#pragma once

#include <filesystem>
#include <vector>

#include "client/camera/view.hpp"

namespace overfly::film {

struct Keyframe {
    double time_s = 0;
    camera::Pose pose;  ///< In true metres.

    bool operator==(const Keyframe&) const = default;
};

/// A camera's way through keyframes. It starts and ends at rest, its velocity never jumps, height,
/// heading and pitch never overshoot, and it holds still between two equal poses.
class Path {
public:
    explicit Path(geo::World world) : world_(world) {}

    /// Safe on untrusted input. Throws Error, also if the file is for the other kind of world.
    static Path load(const std::filesystem::path& file, const geo::World& world);
    /// Atomically, over whatever is there. Throws Error.
    void save(const std::filesystem::path& file) const;

    const geo::World& world() const { return world_; }
    /// In the order of their times, which all differ.
    const std::vector<Keyframe>& keyframes() const { return keyframes_; }
    bool empty() const { return keyframes_.empty(); }
    /// Time runs from 0, and the camera waits at the first keyframe until that is due.
    double duration_s() const { return empty() ? 0 : keyframes_.back().time_s; }
    /// The path must not be empty.
    camera::Pose at(double time_s) const;

    /// Returns its index. A keyframe whose time is taken goes just after the one that has it.
    std::size_t add(Keyframe keyframe);
    void remove(std::size_t index);
    /// Returns its new index.
    std::size_t move(std::size_t index, double time_s);
    void replace(std::size_t index, const camera::Pose& pose) { keyframes_[index].pose = pose; }

    bool operator==(const Path&) const = default;

private:
    geo::World world_;
    std::vector<Keyframe> keyframes_;
};

struct RecordedPose {
    Keyframe keyframe;
    double ground_m = 0;  ///< The height of the ground below it.
};

/// A path of few keyframes that follows a recording, given in order of time, so closely that the
/// ground below is seen within about half a degree of where it was.
Path fit_path(const geo::World& world, const std::vector<RecordedPose>& recording);

}  // namespace overfly::film
