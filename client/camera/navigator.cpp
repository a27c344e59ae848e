#include "client/camera/navigator.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include <glm/geometric.hpp>

#include "client/camera/globe.hpp"

namespace overfly::camera {
namespace {

constexpr double longest_step_s = 0.25;

/// A glide takes its speed from this much of the end of the drag, and loses it over that long.
constexpr double trail_s = 0.1;
constexpr double glide_s = 0.22;
/// In distances to the ground that was held, a second.
constexpr double slowest_throw = 0.15;
constexpr double fastest_throw = 3;

constexpr double swing_s = 0.11;
constexpr double zoom_per_notch = 0.28;
constexpr double max_zoom_left = 3;
constexpr double nearest_m = 2;
/// Zooming out past this height tilts the camera down, as the horizon sinks.
constexpr double orbit_height_m = 20'000;

constexpr double orbit_deg_per_height = 150;
/// A double click comes this much nearer, and looks down at least that steeply.
constexpr double approach_factor = 3;
constexpr double arrival_pitch_deg = -20;

glm::dvec2 middle_px(const Lens& lens) {
    return glm::dvec2(lens.width_px, lens.height_px) / 2.0;
}

double clearance_m(const Pose& pose, const Ground& ground) {
    return pose.place.height_m - ground.height_m(pose.place);
}

/// The ground under the cursor. Beside the data, where level ground would be, unless that is far.
std::optional<glm::dvec3> point_under(const View& view, const glm::dvec2& cursor_px,
                                      const Ground& ground) {
    const glm::dvec3 ray = view.ray(cursor_px.x, cursor_px.y);
    if (const auto point = ground.pick(view.eye(), ray)) return point;
    const Ground level{ground.world, [&](const geo::Place&) { return ground.lowest_m; },
                       [](const geo::Place&) { return true; }, ground.lowest_m, ground.lowest_m};
    const auto point = level.pick(view.eye(), ray);
    return point && is_steep(view, {*point, cursor_px}) ? point : std::nullopt;
}

}  // namespace

Navigator::Navigator(const Pose& pose, const Lens& lens, const Ground& ground)
    : view_(ground.world, pose, lens), exaggeration_(ground.exaggeration) {
    jump_to(pose);
}

void Navigator::step(const Steering& steering, double seconds, const Lens& lens,
                     const Ground& ground) {
    seconds = std::clamp(seconds, 0.0, longest_step_s);
    view_ = {view_.world(), view_.pose(), lens};
    follow_exaggeration(ground.exaggeration);

    const glm::dvec2 drag_px = steering.cursor_px - std::exchange(cursor_px_, steering.cursor_px);
    if (auto* held = std::get_if<Pan>(&motion_)) pan(*held, seconds);
    if (const auto* held = std::get_if<Orbit>(&motion_)) orbit(*held, drag_px, ground);
    if (std::holds_alternative<Look>(motion_)) look(drag_px);
    take_orders(steering, ground);

    bool goes_on = true;
    if (auto* motion = std::get_if<Glide>(&motion_)) goes_on = glide(*motion, seconds);
    if (auto* motion = std::get_if<Swing>(&motion_)) goes_on = swing(*motion, seconds);
    if (auto* motion = std::get_if<Travel>(&motion_)) {
        put(stretched(motion->hop.at(motion->time_s += seconds), exaggeration_));
        goes_on = motion->time_s < motion->hop.duration_s();
    }
    if (!goes_on) motion_ = {};

    if (!std::holds_alternative<std::monostate>(motion_) &&
        !std::holds_alternative<Look>(motion_)) {
        flight_.stop();
    } else if (!steering.controls.idle() || flight_.velocity() != glm::dvec3(0)) {
        put(flight_.step(view_.pose(), steering.controls, seconds, ground));
    }

    Pose pose = view_.pose();
    pose.place.height_m =
        std::max(std::min(wanted_height_m_, ceiling_m), ground.height_m(pose.place) + eye_height_m);
    view_ = {view_.world(), pose, lens};
}

void Navigator::jump_to(const Pose& pose) {
    motion_ = {};
    flight_.stop();
    view_ = {view_.world(), stretched(pose, exaggeration_), view_.lens()};
    wanted_height_m_ = view_.pose().place.height_m;
}

void Navigator::fly_to(const Pose& pose, const Ground& ground) {
    const auto true_clearance_m = [&](const Pose& end) {
        return end.place.height_m - ground.height_m(end.place) / ground.exaggeration;
    };
    const Pose from = this->pose();
    motion_ = Travel{{view_.world(), from, true_clearance_m(from), pose, true_clearance_m(pose)}};
}

void Navigator::fly_to_see(const geo::Place& place, double distance_m, const Ground& ground) {
    const geo::World& world = view_.world();
    const Grip grip{world.position(stretched({place}, exaggeration_).place),
                    middle_px(view_.lens())};
    Pose start = moved_to(world, view_.pose(), place);
    // Steeper, for as long as a hill is in the way.
    for (start.pitch_deg = std::min(start.pitch_deg, arrival_pitch_deg);;
         start.pitch_deg = std::max(start.pitch_deg - 10, -90.0)) {
        const auto end = hold_at_distance({world, start, view_.lens()}, grip, distance_m);
        const bool last = start.pitch_deg == -90;
        if (end) {
            const View there(world, *end, view_.lens());
            const glm::dvec3 seen = ground.pick(there.eye(), there.forward()).value_or(grip.target);
            const bool clear = clearance_m(*end, ground) > 0.1 * distance_m &&
                               glm::distance(there.eye(), seen) > 0.9 * distance_m;
            if (clear || last) return fly_to(stretched(*end, 1 / exaggeration_), ground);
        }
        if (last) return;
    }
}

void Navigator::face_north(const Ground& ground) {
    motion_ = Swing{.about = orbit_about(middle_px(view_.lens()), ground),
                    .turn_deg = turn_between_deg(view_.pose().heading_deg, 0)};
}

Pose Navigator::pose() const {
    Pose pose = view_.pose();
    pose.place.height_m /= exaggeration_;
    return pose;
}

glm::dvec3 Navigator::velocity() const {
    const auto* motion = std::get_if<Glide>(&motion_);
    return motion ? motion->velocity : flight_.velocity();
}

bool Navigator::moving() const {
    // Time must pass for a cursor that has stopped to lose its throw.
    if (const auto* held = std::get_if<Pan>(&motion_))
        return held->trail.front().second != held->trail.back().second;
    return flight_.velocity() != glm::dvec3(0) ||
           (!dragging() && !std::holds_alternative<std::monostate>(motion_));
}

std::optional<glm::dvec2> Navigator::pivot_px() const {
    const auto* held = std::get_if<Orbit>(&motion_);
    return held ? std::optional(held->grip.cursor_px) : std::nullopt;
}

void Navigator::follow_exaggeration(double exaggeration) {
    if (exaggeration == exaggeration_) return;
    const double factor = exaggeration / std::exchange(exaggeration_, exaggeration);
    view_ = {view_.world(), stretched(view_.pose(), factor), view_.lens()};
    wanted_height_m_ *= factor;
    // The ground that was held is no longer there.
    if (!std::holds_alternative<Travel>(motion_)) motion_ = {};
}

void Navigator::take_orders(const Steering& steering, const Ground& ground) {
    if (steering.release) release();
    if (steering.press) press(*steering.press, ground);
    if (steering.flies_to_cursor) {
        if (const auto point = ground.pick(view_.eye(), view_.ray(cursor_px_.x, cursor_px_.y))) {
            const double distance_m = glm::distance(view_.eye(), *point) / approach_factor;
            fly_to_see(stretched({view_.world().place(*point)}, 1 / exaggeration_).place,
                       std::max(distance_m, 2 * nearest_m), ground);
        }
    }
    if (dragging()) return;
    if (steering.zoom_notches != 0) zoom(steering.zoom_notches, ground);
    if (!steering.controls.idle()) motion_ = {};
}

void Navigator::press(Gesture gesture, const Ground& ground) {
    motion_ = Look{};
    const auto point = point_under(view_, cursor_px_, ground);
    if (gesture == Gesture::orbit) {
        motion_ = orbit_about(point ? cursor_px_ : middle_px(view_.lens()), ground);
    } else if (gesture == Gesture::pan && point) {
        Pan held{{*point, cursor_px_}, view_.pose().place.height_m, {}, {{0, view_.eye()}}};
        if (!is_steep(view_, held.grip))
            held.depth_m = glm::dot(*point - view_.eye(), view_.forward());
        motion_ = std::move(held);
    }
}

void Navigator::release() {
    if (!dragging()) return;
    const auto ended = std::exchange(motion_, {});
    const auto* held = std::get_if<Pan>(&ended);
    if (!held || held->depth_m) return;
    const auto& [then_s, then] = held->trail.front();
    const auto& [now_s, now] = held->trail.back();
    const glm::dvec3 velocity = (now - then) / std::max(now_s - then_s, trail_s / 2);
    const double pace = glm::length(velocity) / glm::distance(now, held->grip.target);
    if (pace > slowest_throw) motion_ = Glide{velocity * std::min(fastest_throw / pace, 1.0)};
}

void Navigator::zoom(double notches, const Ground& ground) {
    const auto* before = std::get_if<Swing>(&motion_);
    Swing next{before && before->about.grip.cursor_px == cursor_px_
                   ? before->about
                   : orbit_about(cursor_px_, ground)};
    next.zoom = std::clamp((before ? before->zoom : 0) + notches * zoom_per_notch, -max_zoom_left,
                           max_zoom_left);
    motion_ = next;
}

Navigator::Orbit Navigator::orbit_about(const glm::dvec2& cursor_px, const Ground& ground) const {
    const double in_the_air_m = std::max(clearance_m(view_.pose(), ground), 4 * nearest_m);
    const glm::dvec3 point =
        point_under(view_, cursor_px, ground)
            .value_or(view_.eye() + in_the_air_m * view_.ray(cursor_px.x, cursor_px.y));
    return {{point, cursor_px}, glm::distance(view_.eye(), point)};
}

bool Navigator::dragging() const {
    return std::holds_alternative<Pan>(motion_) || std::holds_alternative<Orbit>(motion_) ||
           std::holds_alternative<Look>(motion_);
}

void Navigator::pan(Pan& pan, double seconds) {
    glm::dvec3 eye = pan.trail.back().second;
    if (std::exchange(pan.grip.cursor_px, cursor_px_) != cursor_px_) {
        if (pan.depth_m) {
            const double slant = glm::dot(view_.ray(cursor_px_.x, cursor_px_.y), view_.forward());
            put(hold_at_distance(view_, pan.grip, *pan.depth_m / slant));
        } else {
            Pose level = view_.pose();
            level.place.height_m = pan.height_m;
            put(hold_at_height({view_.world(), level, view_.lens()}, pan.grip));
        }
        eye = view_.eye();
    }
    pan.trail.emplace_back(pan.trail.back().first + seconds, eye);
    while (pan.trail[1].first <= pan.trail.back().first - trail_s) pan.trail.pop_front();
}

void Navigator::orbit(const Orbit& orbit, const glm::dvec2& drag_px, const Ground& ground) {
    if (drag_px == glm::dvec2(0)) return;
    const glm::dvec2 swing_deg = drag_px * (orbit_deg_per_height / view_.lens().height_px);
    const Pose& now = view_.pose();
    const auto clear_at = [&](double pitch_deg) {
        const Pose turned{now.place, wrapped_heading_deg(now.heading_deg + swing_deg.x), pitch_deg};
        const auto pose =
            hold_at_distance({view_.world(), turned, view_.lens()}, orbit.grip, orbit.distance_m);
        return pose && clearance_m(*pose, ground) >= eye_height_m ? pose : std::nullopt;
    };
    double blocked_deg =
        std::clamp(now.pitch_deg - swing_deg.y, -90.0, std::max(now.pitch_deg, 0.0));
    if (const auto pose = clear_at(blocked_deg)) return put(pose);

    // The camera rides up over the ground that is in its way.
    std::optional<Pose> best = clear_at(-90);
    for (int round = 0; best && round < 16; ++round) {
        const double pitch_deg = (best->pitch_deg + blocked_deg) / 2;
        if (const auto pose = clear_at(pitch_deg)) {
            best = pose;
        } else {
            blocked_deg = pitch_deg;
        }
    }
    put(best);
}

void Navigator::look(const glm::dvec2& drag_px) {
    // The picture follows the cursor.
    const glm::dvec2 turn_deg = drag_px * (view_.lens().fov_deg / view_.lens().width_px);
    const Pose& now = view_.pose();
    put(Pose{now.place, wrapped_heading_deg(now.heading_deg - turn_deg.x),
             std::clamp(now.pitch_deg + turn_deg.y, -90.0, 90.0)});
}

bool Navigator::glide(Glide& glide, double seconds) {
    const double left = std::exp(-seconds / glide_s);
    geo::Place place = view_.world().place(view_.eye() + glide.velocity * glide_s * (1 - left));
    place.height_m = view_.pose().place.height_m;
    put(moved_to(view_.world(), view_.pose(), place));
    glide.velocity *= left;
    return (glide.time_s += seconds) < glide_s * 6;
}

bool Navigator::swing(Swing& swing, double seconds) {
    const double left = std::exp(-seconds / swing_s);
    const bool ends = std::abs(swing.zoom) * left < 1e-3 && std::abs(swing.turn_deg) * left < 0.05;
    const double share = ends ? 1 : 1 - left;
    double& distance_m = swing.about.distance_m;
    const double before_m = distance_m;
    distance_m = std::clamp(distance_m * std::exp(-share * swing.zoom),
                            std::min(distance_m, nearest_m), std::max(distance_m, ceiling_m / 2));

    Pose pose = view_.pose();
    pose.heading_deg = wrapped_heading_deg(pose.heading_deg + share * swing.turn_deg);
    if (distance_m > before_m) {
        const auto to_nadir_deg = [&](double height_m) {
            return 90 - horizon_dip_deg(view_.world(), height_m - orbit_height_m);
        };
        const double height_m = pose.place.height_m;
        const double kept = to_nadir_deg(height_m * distance_m / before_m) / to_nadir_deg(height_m);
        pose.pitch_deg -= (pose.pitch_deg + 90) * (1 - kept);
    }
    const auto held =
        hold_at_distance({view_.world(), pose, view_.lens()}, swing.about.grip, distance_m);
    put(held);
    swing.zoom *= left;
    swing.turn_deg *= left;
    return held && !ends;
}

void Navigator::put(const std::optional<Pose>& pose) {
    if (!pose) return;
    if (pose->place != view_.pose().place) wanted_height_m_ = pose->place.height_m;
    view_ = {view_.world(), *pose, view_.lens()};
}

}  // namespace overfly::camera
