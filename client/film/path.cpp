#include "client/film/path.hpp"

#include <algorithm>
#include <cassert>
#include <cmath>
#include <utility>

#include <glm/geometric.hpp>
#include <glm/trigonometric.hpp>

#include "client/camera/globe.hpp"
#include "client/navigation/pose_file.hpp"
#include "common/base/error.hpp"

namespace overfly::film {
namespace {

using navigation::PoseEntry;
using navigation::PoseFile;

constexpr double nudge_s = 0.01;
constexpr double fit_tolerance_deg = 0.5;
constexpr double least_clearance_m = 5;

/// How the pose changes from one keyframe to the next, in a second.
struct Rates {
    double seconds = 1;
    glm::dvec3 ground{0};
    glm::dvec3 height_turn_pitch{0};
};

glm::dvec3 ground_position(const geo::World& world, const geo::Place& place) {
    return world.position({place.east, place.north, 0});
}

Rates rates_between(const geo::World& world, const Keyframe& from, const Keyframe& to) {
    const camera::Pose& a = from.pose;
    const camera::Pose& b = to.pose;
    const double seconds = to.time_s - from.time_s;
    // A turn counts from the direction that flying straight on would give, even across a pole.
    const double turn_deg = camera::turn_between_deg(
        camera::carried(world, a, a.place, b.place).heading_deg, b.heading_deg);
    return {seconds, (ground_position(world, b.place) - ground_position(world, a.place)) / seconds,
            glm::dvec3(b.place.height_m - a.place.height_m, turn_deg, b.pitch_deg - a.pitch_deg) /
                seconds};
}

/// The rates at the keyframe between two spans: those of a parabola, held down so that nothing
/// overshoots. After Steffen, "A simple method for monotonic interpolation in one dimension"
/// (1990).
Rates rates_through(const Rates& before, const Rates& after) {
    const double weight = before.seconds / (before.seconds + after.seconds);
    Rates rates{.ground = glm::mix(before.ground, after.ground, weight)};
    const double limit = 2 * std::min(glm::length(before.ground), glm::length(after.ground));
    if (glm::length(rates.ground) > limit) rates.ground *= limit / glm::length(rates.ground);
    for (int i = 0; i < 3; ++i) {
        const double a = before.height_turn_pitch[i];
        const double b = after.height_turn_pitch[i];
        const double size =
            std::min({std::abs(std::lerp(a, b, weight)), 2 * std::abs(a), 2 * std::abs(b)});
        rates.height_turn_pitch[i] = a * b > 0 ? std::copysign(size, a) : 0;
    }
    return rates;
}

double error_deg(const geo::World& world, const camera::Pose& a, const camera::Pose& b,
                 double clearance_m) {
    const double off_m = glm::distance(world.position(a.place), world.position(b.place));
    return std::max({glm::degrees(off_m / std::max(clearance_m, least_clearance_m)),
                     std::abs(camera::turn_between_deg(a.heading_deg, b.heading_deg)),
                     std::abs(a.pitch_deg - b.pitch_deg)});
}

}  // namespace

Path Path::load(const std::filesystem::path& file, const geo::World& world) {
    Path path(world);
    for (const PoseEntry& entry : read_poses(file, PoseFile::camera_path, world))
        path.keyframes_.push_back({entry.time_s, entry.pose});
    if (path.empty()) throw Error("{} has no keyframes", file.string());
    std::ranges::stable_sort(path.keyframes_, {}, &Keyframe::time_s);
    const auto twin = std::ranges::adjacent_find(
        path.keyframes_,
        [](const Keyframe& a, const Keyframe& b) { return b.time_s - a.time_s < 1e-6; });
    if (twin != path.keyframes_.end()) {
        throw Error("cannot read {}: two keyframes have \"time_s\": {}; move one of them",
                    file.string(), twin->time_s);
    }
    return path;
}

void Path::save(const std::filesystem::path& file) const {
    std::vector<PoseEntry> entries;
    entries.reserve(keyframes_.size());
    for (const Keyframe& keyframe : keyframes_) entries.push_back({keyframe.pose, keyframe.time_s});
    write_poses(file, PoseFile::camera_path, world_, entries);
}

camera::Pose Path::at(double time_s) const {
    assert(!empty());
    const auto next = std::ranges::upper_bound(keyframes_, time_s, {}, &Keyframe::time_s);
    if (next == keyframes_.begin()) return next->pose;
    const auto last = next - 1;
    if (next == keyframes_.end() || time_s == last->time_s || next->pose == last->pose)
        return last->pose;

    const Rates span = rates_between(world_, *last, *next);
    const Rates start = last == keyframes_.begin()
                            ? Rates{}
                            : rates_through(rates_between(world_, *(last - 1), *last), span);
    const Rates end = next + 1 == keyframes_.end()
                          ? Rates{}
                          : rates_through(span, rates_between(world_, *next, *(next + 1)));
    const double t = (time_s - last->time_s) / span.seconds;
    const auto hermite = [&](glm::dvec3 Rates::*rate) {
        return span.seconds * (span.*rate * (t * t * (3 - 2 * t)) +
                               (start.*rate * (1 - t) - end.*rate * t) * (t * (1 - t)));
    };

    const camera::Pose& from = last->pose;
    const glm::dvec3 change = hermite(&Rates::height_turn_pitch);
    geo::Place place = world_.place(ground_position(world_, from.place) + hermite(&Rates::ground));
    place.height_m = from.place.height_m + change[0];
    const double straight_on_deg = camera::carried(world_, from, from.place, place).heading_deg;
    return {place, camera::wrapped_heading_deg(straight_on_deg + change[1]),
            std::clamp(from.pitch_deg + change[2], -90.0, 90.0)};
}

std::size_t Path::add(Keyframe keyframe) {
    keyframe.time_s = std::clamp(keyframe.time_s, 0.0, navigation::longest_path_s - 1);
    auto at =
        std::ranges::lower_bound(keyframes_, keyframe.time_s - nudge_s / 2, {}, &Keyframe::time_s);
    for (; at != keyframes_.end() && at->time_s < keyframe.time_s + nudge_s / 2; ++at)
        keyframe.time_s = at->time_s + nudge_s;
    at = keyframes_.insert(at, keyframe);
    return at - keyframes_.begin();
}

void Path::remove(std::size_t index) {
    keyframes_.erase(keyframes_.begin() + static_cast<std::ptrdiff_t>(index));
}

std::size_t Path::move(std::size_t index, double time_s) {
    const camera::Pose pose = keyframes_[index].pose;
    remove(index);
    return add({time_s, pose});
}

Path fit_path(const geo::World& world, const std::vector<RecordedPose>& recording) {
    Path path(world);
    if (recording.empty()) return path;
    std::vector<bool> kept(recording.size());
    std::vector<std::size_t> wanted{0};
    if (recording.size() > 1) wanted.push_back(recording.size() - 1);
    // Each round adds the worst sample of every span that is not yet good enough.
    while (!wanted.empty()) {
        for (const std::size_t index : std::exchange(wanted, {})) {
            kept[index] = true;
            path.add(recording[index].keyframe);
        }
        std::pair<double, std::size_t> worst{0, 0};
        for (std::size_t i = 0; i < recording.size(); ++i) {
            const auto& [time_s, pose] = recording[i].keyframe;
            if (!kept[i]) {
                const double clearance_m = pose.place.height_m - recording[i].ground_m;
                worst = std::max(worst, {error_deg(world, path.at(time_s), pose, clearance_m), i});
                continue;
            }
            if (worst.first > fit_tolerance_deg) wanted.push_back(worst.second);
            worst = {0, 0};
        }
    }
    return path;
}

}  // namespace overfly::film
