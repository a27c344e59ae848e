#include "client/navigation/labels.hpp"

#include <algorithm>
#include <utility>

#include <glm/geometric.hpp>

#include "client/camera/globe.hpp"

namespace overfly::navigation {
namespace {

constexpr int sight_steps = 40;
/// Ground this far above the line of sight, as a share of the distance, hides a label that is
/// shown. One that is not shown needs the line to be clearer, so that none flickers along a ridge.
constexpr std::array hiding_share{0.001, 0.004};
/// Each takes about a tenth of a millisecond.
constexpr int sight_checks_a_frame = 40;
constexpr std::size_t max_shown_labels = 150;
/// A label must have this much more room to appear than to stay.
constexpr double appearing_gap_px = 6;

bool is_in_sight(const glm::dvec3& position, const camera::View& view, const camera::Ground& ground,
                 bool is_shown) {
    const double distance_m = glm::distance(position, view.eye());
    for (int step = 1; step < sight_steps; ++step) {
        // Ever further apart, away from the label.
        const double share = std::pow(1.0 * step / sight_steps, 2);
        const geo::Place place = ground.world.place(glm::mix(position, view.eye(), share));
        if (place.height_m > ground.highest_m) continue;
        const double depth_m = ground.height_m(place) - place.height_m;
        if (depth_m > hiding_share[is_shown ? 1 : 0] * distance_m && ground.present(place))
            return false;
    }
    return true;
}

}  // namespace

Label label_of(const PoseEntry& bookmark, const camera::Ground& ground) {
    const camera::View view(ground.world, camera::stretched(bookmark.pose, ground.exaggeration),
                            {});
    const std::optional<glm::dvec3> seen = ground.pick(view.eye(), view.forward());
    const geo::Place place = seen ? ground.world.place(*seen) : bookmark.pose.place;
    return {place.east, place.north, bookmark.name, /*rank=*/1};
}

void LabelLayout::place(const std::vector<Label>& labels, const camera::Ground& ground,
                        bool ground_changed) {
    if (labels != labels_) {
        // One that has only moved, or only changed its text, stays as it was.
        std::map<std::string, float> by_text;
        std::map<std::pair<double, double>, float> by_place;
        for (const Shown& each : shown_)
            by_text[each.label.text] = by_place[{each.label.east, each.label.north}] = each.opacity;
        entries_.assign(labels.size(), {});
        for (std::size_t i = 0; i < labels.size(); ++i) {
            const Label& label = labels[i];
            entries_[i].opacity = label.rank > 0 && by_text.contains(label.text)
                                      ? by_text[label.text]
                                      : by_place[{label.east, label.north}];
            entries_[i].is_in_sight = entries_[i].opacity > 0;
        }
        labels_ = labels;
    } else if (!ground_changed) {
        return;
    }
    for (std::size_t i = 0; i < labels.size(); ++i) {
        geo::Place place{labels[i].east, labels[i].north};
        entries_[i].is_on_ground = ground.present(place);
        place.height_m = entries_[i].is_on_ground ? ground.height_m(place) : 0;
        entries_[i].position = ground.world.position(place);
        entries_[i].is_checked = false;
    }
}

void LabelLayout::update(const std::vector<Label>& labels, const camera::View& view,
                         const camera::Ground& ground, const void* ground_version,
                         const Measure& measure, double seconds) {
    const bool is_still = std::isinf(seconds);
    if (is_still) *this = {};
    place(labels, ground, std::exchange(ground_version_, ground_version) != ground_version);
    const bool has_moved = std::exchange(view_, view) != view;
    ++frame_;

    struct Candidate {
        std::size_t index;
        glm::dvec2 point_px;
        double depth_m;
    };
    const glm::dvec2 size_px(view.lens().width_px, view.lens().height_px);
    const double focal_px = view.lens().focal_px();
    std::vector<Candidate> candidates;
    for (std::size_t i = 0; i < entries_.size(); ++i) {
        Entry& entry = entries_[i];
        entry.is_checked &= !has_moved;
        const glm::dvec3 seen = (entry.position - view.eye()) * view.axes();
        const glm::dvec2 point_px =
            size_px / 2.0 + glm::dvec2(seen.x, -seen.y) * (focal_px / seen.z);
        // One that is shown leaves the picture with its place, rather than vanish at the edge.
        const glm::dvec2 slack_px = entry.opacity > 0 ? size_px / 8.0 : glm::dvec2(0);
        if (entry.is_on_ground && seen.z > 0 &&
            glm::clamp(point_px, -slack_px, size_px + slack_px) == point_px) {
            candidates.push_back({i, point_px, seen.z});
        } else {
            entry.opacity = 0;
        }
    }
    std::ranges::stable_sort(candidates, std::greater{}, [&](const Candidate& each) {
        return std::tuple(entries_[each.index].opacity > 0, labels_[each.index].rank,
                          -each.depth_m);
    });

    shown_.clear();
    busy_ = false;
    std::vector<std::pair<glm::dvec2, glm::dvec2>> taken;
    int checks_left = is_still ? INT32_MAX : sight_checks_a_frame;
    const int check_interval =
        static_cast<int>(std::min(candidates.size(), max_shown_labels)) / sight_checks_a_frame * 2;
    for (const auto& [index, point_px, depth_m] : candidates) {
        Entry& entry = entries_[index];
        const bool is_shown = entry.opacity > 0;
        const auto overlaps = [&, at = point_px](const glm::dvec2& half_px) {
            const glm::dvec2 centre_px = at - glm::dvec2(0, half_px.y);
            return std::ranges::any_of(taken, [&](const auto& other) {
                const glm::dvec2 room = glm::abs(other.first - centre_px) - other.second - half_px;
                return std::max(room.x, room.y) < (is_shown ? 0 : appearing_gap_px);
            });
        };
        // Most are turned away before their text is measured.
        if (!is_shown && (shown_.size() >= max_shown_labels || overlaps({1, 1}))) continue;
        const glm::dvec2 half_px = measure(labels_[index].text) / 2.0;
        const bool has_room = !overlaps(half_px);
        if (has_room && !entry.is_checked) {
            const bool is_due =
                !has_moved || entry.checked_at == 0 || frame_ - entry.checked_at > check_interval;
            if (is_due && checks_left-- > 0) {
                entry.is_in_sight = is_in_sight(entry.position, view, ground, is_shown);
                entry.is_checked = true;
                entry.checked_at = frame_;
            }
            busy_ |= !entry.is_checked;
        }
        const float goal = has_room && entry.is_in_sight && (is_shown || entry.is_checked) ? 1 : 0;
        const auto step = static_cast<float>(std::clamp(seconds / fade_s, 0.01, 1.0));
        entry.opacity += std::clamp(goal - entry.opacity, -step, step);
        // The room of one that has gone is free in the next frame.
        busy_ |= entry.opacity != goal || (is_shown && entry.opacity == 0);
        if (entry.opacity <= 0) continue;
        taken.emplace_back(point_px - glm::dvec2(0, half_px.y), half_px);
        shown_.push_back({labels_[index], point_px, entry.opacity});
    }
}

}  // namespace overfly::navigation
