#include "client/film/track_flight.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include <glm/geometric.hpp>
#include <glm/trigonometric.hpp>

#include "client/camera/globe.hpp"
#include "common/base/error.hpp"

namespace overfly::film {
namespace {

constexpr double cruise_m_per_s = 100;
constexpr double shortest_s = 10;
constexpr double longest_s = 120;
constexpr int steps_per_s = 4;
constexpr int steps_per_keyframe = 6;
/// The camera follows this long behind its subject, and this share of that distance above it.
constexpr double trailing_s = 5;
constexpr double least_trailing_m = 30;
constexpr double rise_share = 0.55;
/// The standard deviations of the smoothing.
constexpr double subject_blur_s = 1;
constexpr double heading_blur_s = 3;
constexpr double height_blur_s = 1.5;

/// Its ends stay where they are: past them, the values go on as their mirror image through the end.
template <typename Value>
std::vector<Value> blurred(const std::vector<Value>& values, double blur_s) {
    const int last = static_cast<int>(values.size()) - 1;
    const double sigma = blur_s * steps_per_s;
    const int radius = std::min(static_cast<int>(3 * sigma), last);
    std::vector<Value> result;
    for (int at = 0; at <= last; ++at) {
        Value sum(0);
        double total = 0;
        for (int i = at - radius; i <= at + radius; ++i) {
            const int end = std::clamp(i, 0, last);
            const double weight = std::exp(-0.5 * std::pow((i - at) / sigma, 2));
            sum += weight * (2.0 * values[end] - values[2 * end - i]);
            total += weight;
        }
        result.push_back(sum / total);
    }
    return result;
}

/// Positions on the ground, evenly spaced along the line.
std::vector<glm::dvec3> resampled(std::span<const geo::Place> line,
                                  const std::vector<double>& along_m, int steps,
                                  const camera::Ground& ground) {
    std::vector<glm::dvec3> positions;
    std::size_t leg = 0;
    for (int step = 0; step <= steps; ++step) {
        const double wanted_m = along_m.back() * step / steps;
        while (leg + 2 < line.size() && along_m[leg + 1] < wanted_m) ++leg;
        const double leg_m = std::max(along_m[leg + 1] - along_m[leg], 1e-9);
        geo::Place place = camera::place_between(ground.world, line[leg], line[leg + 1],
                                                 std::min((wanted_m - along_m[leg]) / leg_m, 1.0));
        place.height_m = ground.height_m(place);
        positions.push_back(ground.world.position(place));
    }
    return positions;
}

/// Counted on past 360°, so that they can be averaged.
std::vector<double> headings_deg(const std::vector<glm::dvec3>& course, const geo::World& world) {
    std::vector<double> headings;
    for (std::size_t i = 0; i < course.size(); ++i) {
        const glm::dvec3 ahead =
            course[std::min(i + 1, course.size() - 1)] - course[i > 0 ? i - 1 : 0];
        const glm::dvec3 local = ahead * world.axes(world.place(course[i]));
        const double heading_deg = glm::degrees(std::atan2(local.x, local.y));
        const double last_deg = i > 0 ? headings.back() : heading_deg;
        headings.push_back(last_deg + camera::turn_between_deg(last_deg, heading_deg));
    }
    return headings;
}

std::span<const geo::Place> on_the_data(std::span<const geo::Place> line,
                                        const camera::Ground& ground) {
    const auto crosses = [&](const geo::Place& from, const geo::Place& to) {
        return std::ranges::any_of(std::array{0.0, 0.25, 0.5, 0.75, 1.0}, [&](double share) {
            return ground.present(camera::place_between(ground.world, from, to, share));
        });
    };
    while (line.size() > 1 && !crosses(line[0], line[1])) line = line.subspan(1);
    while (line.size() > 1 && !crosses(line[line.size() - 2], line.back()))
        line = line.first(line.size() - 1);
    return line;
}

}  // namespace

Path fly_along(std::span<const geo::Place> line, const camera::Ground& ground) {
    const geo::World& world = ground.world;
    line = on_the_data(line, ground);
    std::vector<double> along_m{0};
    for (std::size_t i = 1; i < line.size(); ++i)
        along_m.push_back(along_m.back() + camera::rough_distance_m(world, line[i - 1], line[i]));
    if (along_m.back() == 0) throw Error("the track does not run over this dataset");

    const double duration_s = std::clamp(along_m.back() / cruise_m_per_s, shortest_s, longest_s);
    const int steps = static_cast<int>(std::ceil(duration_s * steps_per_s / steps_per_keyframe)) *
                      steps_per_keyframe;
    const double trailing_m = std::max(along_m.back() / duration_s * trailing_s, least_trailing_m);
    const std::vector<glm::dvec3> course = resampled(line, along_m, steps, ground);
    const std::vector<glm::dvec3> subjects = blurred(course, subject_blur_s);
    const std::vector<double> headings =
        blurred(headings_deg(blurred(course, heading_blur_s), world), heading_blur_s);

    std::vector<camera::Pose> poses;
    std::vector<double> subject_heights_m;
    std::vector<double> heights_m;
    for (int step = 0; step <= steps; ++step) {
        const camera::Pose subject{world.place(subjects[step]), headings[step]};
        const glm::dvec3 back = -trailing_m * camera::View(world, subject, {}).forward();
        double rise_m = rise_share * trailing_m;
        for (const double share : {0.25, 0.5, 0.75, 1.0}) {
            const double ridge_m = ground.height_m(world.place(subjects[step] + share * back));
            rise_m =
                std::max(rise_m, (ridge_m - subject.place.height_m) / share + 0.3 * trailing_m);
        }
        poses.push_back(
            camera::carried(world, subject, subject.place, world.place(subjects[step] + back)));
        subject_heights_m.push_back(subject.place.height_m);
        heights_m.push_back(subject.place.height_m + rise_m);
    }
    heights_m = blurred(heights_m, height_blur_s);

    Path path(world);
    for (int step = 0; step <= steps; step += steps_per_keyframe) {
        camera::Pose& pose = poses[step];
        pose.place.height_m = heights_m[step] / ground.exaggeration;
        pose.heading_deg = camera::wrapped_heading_deg(pose.heading_deg);
        // A little above the subject, to show where it is going.
        pose.pitch_deg =
            5 - glm::degrees(std::atan2(heights_m[step] - subject_heights_m[step], trailing_m));
        path.add({1.0 * step / steps_per_s, pose});
    }
    return path;
}

}  // namespace overfly::film
