#include "client/camera/ground.hpp"

#include <algorithm>
#include <cmath>

#include <glm/geometric.hpp>

namespace overfly::camera {
namespace {

constexpr int max_steps = 1500;
constexpr int bisections = 24;
/// A ridge thinner than this share of its distance may be stepped over.
constexpr double least_step_share = 0.005;
constexpr double least_step_m = 0.02;
constexpr double farthest_m = 1e9;

}  // namespace

std::optional<glm::dvec3> Ground::pick(const glm::dvec3& origin,
                                       const glm::dvec3& direction) const {
    const auto place_at = [&](double along_m) { return world.place(origin + along_m * direction); };
    // A coarse level may ring a little past the range of the heights.
    const double margin_m = 0.1 * (highest_m - lowest_m) + 1;
    double along_m = 0;
    std::optional<double> last_above_m;
    for (int step = 0; step < max_steps && along_m < farthest_m; ++step) {
        const geo::Place place = place_at(along_m);
        const double climb = glm::dot(direction, world.axes(place)[2]);
        const double gap_m = place.height_m - height_m(place);
        if (gap_m < 0 && last_above_m) {
            double below_m = along_m;
            for (int round = 0; round < bisections; ++round) {
                const double middle_m = (*last_above_m + below_m) / 2;
                const geo::Place middle = place_at(middle_m);
                (middle.height_m < height_m(middle) ? below_m : *last_above_m) = middle_m;
            }
            if (present(place_at(below_m))) return origin + below_m * direction;
        }
        if (climb >= 0 ? place.height_m > highest_m + margin_m
                       : place.height_m < lowest_m - margin_m) {
            break;
        }
        last_above_m = gap_m >= 0 ? std::optional(along_m) : std::nullopt;
        const double to_summits_m =
            climb < 0 ? (place.height_m - highest_m - margin_m) / -climb : 0;
        along_m += std::max(
            {to_summits_m, 0.4 * std::abs(gap_m), least_step_share * along_m, least_step_m});
    }
    return std::nullopt;
}

}  // namespace overfly::camera
