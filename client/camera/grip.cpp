#include "client/camera/grip.hpp"

#include <algorithm>
#include <cmath>

#include <glm/geometric.hpp>
#include <glm/trigonometric.hpp>

#include "client/camera/globe.hpp"

namespace overfly::camera {
namespace {

constexpr int max_rounds = 40;
/// As shares of the angle from the horizon down to the nadir: 3° and 5° near the ground.
constexpr double least_steepness = 1.0 / 30;
constexpr double steepness_to_drag = 1.0 / 18;
/// The search for a pose of the same heading converges while, between the camera and the target,
/// north swings by well under a radian.
constexpr double max_swing = 0.4;

/// The direction through the cursor, against the camera's heading and its level.
struct Bearing {
    double turn_deg;
    double elevation_deg;
};

Bearing bearing_of(const View& view, const glm::dvec2& cursor_px) {
    const glm::dvec3 ray = View(geo::World(true), {{}, 0, view.pose().pitch_deg}, view.lens())
                               .ray(cursor_px.x, cursor_px.y);
    return {glm::degrees(std::atan2(ray.x, ray.y)),
            glm::degrees(std::atan2(ray.z, std::hypot(ray.x, ray.y)))};
}

View view_along(const geo::World& world, const Pose& pose, const Bearing& bearing) {
    return {world, {pose.place, pose.heading_deg + bearing.turn_deg, bearing.elevation_deg}, {}};
}

double elevation_at_deg(const View& view, const geo::Place& target, double steepness) {
    const double above_m = view.pose().place.height_m - target.height_m;
    return -std::lerp(horizon_dip_deg(view.world(), above_m), 90.0, steepness);
}

/// How far ahead the view's axis comes down to a height. Newton's method, which cannot overshoot
/// since the Earth is convex.
double reach_m(const View& along, double height_m) {
    double distance_m = 0;
    for (int round = 0; round < max_rounds; ++round) {
        const geo::Place place = along.world().place(along.eye() + distance_m * along.forward());
        const double descent = -glm::dot(along.forward(), along.world().axes(place)[2]);
        const double step_m = (place.height_m - height_m) / descent;
        if (descent <= 0 || step_m < 1e-9 * distance_m + 1e-7) break;
        distance_m += step_m;
    }
    return distance_m;
}

bool keeps_north(const View& view, const geo::Place& target) {
    const geo::Place& place = view.pose().place;
    if (view.world().flat()) return true;
    const double latitude = glm::radians(std::max(std::abs(place.north), std::abs(target.north)));
    const double swing =
        rough_distance_m(view.world(), place, target) / geo::World::radius_m * std::tan(latitude);
    return swing < max_swing && !near_pole(view.world(), place);
}

/// Carries the camera by what its ray misses the target by, again and again. With a distance, the
/// height is free.
std::optional<Pose> hold(const View& view, const glm::dvec3& target, const Bearing& bearing,
                         std::optional<double> distance_m) {
    const geo::World& world = view.world();
    const geo::Place wanted = world.place(target);
    bool north_stays = keeps_north(view, wanted);
    Pose pose = view.pose();
    for (int round = 0; round < max_rounds; ++round) {
        const View along = view_along(world, pose, bearing);
        const double far_m = distance_m ? *distance_m : reach_m(along, wanted.height_m);
        const glm::dvec3 met = along.eye() + far_m * along.forward();
        if (glm::distance(met, target) < 1e-7 * far_m + 1e-6) return pose;
        const geo::Place place = world.place(met);
        pose = carried(world, pose, place, wanted);
        if (distance_m) pose.place.height_m += wanted.height_m - place.height_m;
        north_stays &= round < max_rounds / 2;
        if (north_stays) pose.heading_deg = view.pose().heading_deg;
    }
    return std::nullopt;
}

}  // namespace

std::optional<Pose> hold_at_distance(const View& view, const Grip& grip, double distance_m) {
    return hold(view, grip.target, bearing_of(view, grip.cursor_px), distance_m);
}

std::optional<Pose> hold_at_height(const View& view, const Grip& grip) {
    Bearing bearing = bearing_of(view, grip.cursor_px);
    bearing.elevation_deg =
        std::min(bearing.elevation_deg,
                 elevation_at_deg(view, view.world().place(grip.target), least_steepness));
    return hold(view, grip.target, bearing, std::nullopt);
}

bool is_steep(const View& view, const Grip& grip) {
    return bearing_of(view, grip.cursor_px).elevation_deg <
           elevation_at_deg(view, view.world().place(grip.target), steepness_to_drag);
}

}  // namespace overfly::camera
