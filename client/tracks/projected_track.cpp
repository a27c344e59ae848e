#include "client/tracks/projected_track.hpp"

#include <algorithm>
#include <utility>

#include <glm/geometric.hpp>

namespace overfly::tracks {
namespace {

using geo::LatticePoint;

constexpr double most_m_per_degree = 111'700;
/// Edges up to the first length are straight in any projection, and those past the second in none.
constexpr double straight_m = 50;
constexpr double bent_m = 200'000;
constexpr double ring_reach_m = 300'000;
constexpr double straight_px = 0.1;
/// A line stops this near to where the grid ends, or wraps around.
constexpr double least_edge_m = 0.01;
/// Laps and spirals split off a few points at a time. Past this depth, spans are halved.
constexpr int max_greedy_depth = 24;

double distance_px(LatticePoint a, LatticePoint b) {
    return std::hypot(a.u - b.u, a.v - b.v);
}

/// Adds what lies within the bounds of an edge, going on from the last line if that ends at `a`.
void add_clipped(LatticePoint a, LatticePoint b, const geo::LatticeRect& bounds,
                 std::vector<Polyline>& lines) {
    double enter = 0;
    double leave = 1;
    for (const auto& [from, to] : {std::pair{a.u - bounds.u0, b.u - bounds.u0},
                                   {bounds.u1 - a.u, bounds.u1 - b.u},
                                   {a.v - bounds.v0, b.v - bounds.v0},
                                   {bounds.v1 - a.v, bounds.v1 - b.v}}) {
        if (from < 0 && to < 0) return;
        if (from < 0) enter = std::max(enter, from / (from - to));
        if (to < 0) leave = std::min(leave, from / (from - to));
    }
    if (enter >= leave) return;
    const auto at = [&](double t) {
        return LatticePoint{std::lerp(a.u, b.u, t), std::lerp(a.v, b.v, t)};
    };
    if (lines.empty() || lines.back().back() != at(enter)) lines.push_back({at(enter)});
    lines.back().push_back(at(leave));
}

}  // namespace

/// Turns paths into runs of nodes whose edges are straight on the grid.
class ProjectedTrack::Projector {
public:
    Projector(const terrain::Site& site, ProjectedTrack& projected)
        : site_(site), projected_(projected), box_(site.box(site.bounds(), 0, 0)) {}

    void add(const Path& path, bool is_ring) {
        // A polygon can be filled only if all of its outline has a place.
        reach_m_ = std::max(glm::length(box_.half_m), is_ring ? ring_reach_m : 0);
        Stop last = stop_at({path[0].east, path[0].north});
        joined_ = false;
        if (path.size() == 1 && last.point) extend(last);
        for (std::size_t i = 1; i < path.size(); ++i) {
            const Stop next = stop_at({path[i].east, path[i].north});
            join(last, next);
            last = next;
        }
    }

private:
    struct Stop {
        geo::Place place;
        glm::dvec3 position;
        double outside_m;
        std::optional<LatticePoint> point;
    };

    Stop stop_at(const geo::Place& place) const {
        const glm::dvec3 position = site_.world().position(place);
        Stop stop{place, position, box_.distance_m(position)};
        // Far from its data, a projection may fold back over it.
        if (stop.outside_m <= reach_m_) stop.point = site_.placement().lattice(place);
        return stop;
    }

    void join(const Stop& a, const Stop& b) {
        const bool flat = site_.world().flat();
        const double east =
            flat ? b.place.east - a.place.east : std::remainder(b.place.east - a.place.east, 360);
        const double north = b.place.north - a.place.north;
        const double length_m = std::hypot(east, north) * (flat ? 1 : most_m_per_degree);
        const bool placed = a.point && b.point;
        if (placed &&
            (flat || (length_m < straight_m &&
                      distance_px(*a.point, *b.point) < projected_.bounds_.longest_side() / 2))) {
            return extend(a, b);
        }
        if ((a.outside_m > length_m && !(placed && reach_m_ == ring_reach_m)) ||
            length_m < least_edge_m ||
            (!a.point && !b.point && a.outside_m == 0 && length_m < bent_m)) {
            joined_ = false;
            return;
        }
        const Stop middle = stop_at({a.place.east + east / 2, a.place.north + north / 2});
        if (placed && middle.point && length_m < bent_m &&
            distance_px(*middle.point, midpoint(*a.point, *b.point)) < straight_px) {
            return extend(a, b);
        }
        join(a, middle);
        join(middle, b);
    }

    void extend(const Stop& a, const Stop& b) {
        if (!joined_) extend(a);
        extend(b);
    }

    void extend(const Stop& stop) {
        const int index = static_cast<int>(projected_.nodes_.size());
        if (!std::exchange(joined_, true)) projected_.runs_.push_back({index});
        projected_.runs_.back().last = index;
        projected_.nodes_.push_back({*stop.point, stop.position});
    }

    const terrain::Site& site_;
    ProjectedTrack& projected_;
    camera::Box box_;
    double reach_m_ = 0;
    bool joined_ = false;
};

ProjectedTrack::ProjectedTrack(const Track& track, const terrain::Site& site)
    : bounds_(site.bounds()) {
    Projector projector(site, *this);
    std::vector<bool> is_ring(track.paths.size());
    for (const auto& [first, count] : track.polygons)
        std::fill_n(is_ring.begin() + first, count, true);
    for (std::size_t i = 0; i < track.paths.size(); ++i) {
        const std::size_t before = runs_.size();
        if (!track.paths[i].empty()) projector.add(track.paths[i], is_ring[i]);
        if (runs_.size() != before + 1 || !is_ring[i]) continue;
        runs_.back().is_ring = nodes_[runs_.back().first].point == nodes_[runs_.back().last].point;
    }
    for (Span& run : runs_) run.split = rank(run.first, run.last, 0);
    for (const Node& node : nodes_) centre_ += node.position / static_cast<double>(nodes_.size());
    for (const Node& node : nodes_)
        radius_m_ = std::max(radius_m_, glm::distance(node.position, centre_));
}

int ProjectedTrack::rank(int first, int last, int depth) {
    if (last - first < 2) return -1;
    const glm::dvec3 start = nodes_[first].position;
    const glm::dvec3 chord = nodes_[last].position - start;
    const glm::dvec3 share_per_m = chord / std::max(glm::dot(chord, chord), 1e-12);
    int farthest = (first + last) / 2;
    double error_m2 = 0;
    for (int i = first + 1; i < last; ++i) {
        const glm::dvec3 offset = nodes_[i].position - start;
        const glm::dvec3 off = offset - chord * std::clamp(glm::dot(offset, share_per_m), 0.0, 1.0);
        if (glm::dot(off, off) <= error_m2) continue;
        error_m2 = glm::dot(off, off);
        farthest = i;
    }
    const int split = depth < max_greedy_depth ? farthest : (first + last) / 2;
    double radius_m2 = 0;
    for (int i = first; i <= last; ++i) {
        const glm::dvec3 off = nodes_[i].position - nodes_[split].position;
        radius_m2 = std::max(radius_m2, glm::dot(off, off));
    }
    nodes_[split].error_m = static_cast<float>(std::sqrt(error_m2));
    nodes_[split].radius_m = static_cast<float>(std::sqrt(radius_m2));
    nodes_[split].splits = {rank(first, split, depth + 1), rank(split, last, depth + 1)};
    return split;
}

template <typename Visit>
void ProjectedTrack::simplify(const Span& run, const Viewpoint& viewpoint, double tolerance_rad,
                              const Visit& visit) const {
    const Node* split = run.split < 0 ? nullptr : &nodes_[run.split];
    if (!split || split->error_m <=
                      tolerance_rad *
                          std::max(glm::distance(split->position, viewpoint.foot) - split->radius_m,
                                   viewpoint.clearance_m)) {
        return visit(nodes_[run.first].point, nodes_[run.last].point);
    }
    simplify({run.first, run.split, split->splits[0]}, viewpoint, tolerance_rad, visit);
    simplify({run.split, run.last, split->splits[1]}, viewpoint, tolerance_rad, visit);
}

std::vector<Polyline> ProjectedTrack::simplified(const Viewpoint& viewpoint,
                                                 double tolerance_rad) const {
    std::vector<Polyline> lines;
    std::vector<Polyline> waypoints;
    for (const Span& run : runs_) {
        if (run.first != run.last) {
            simplify(run, viewpoint, tolerance_rad,
                     [&](LatticePoint a, LatticePoint b) { add_clipped(a, b, bounds_, lines); });
        } else if (bounds_.contains(nodes_[run.first].point)) {
            waypoints.push_back({nodes_[run.first].point});
        }
    }
    std::ranges::move(waypoints, std::back_inserter(lines));
    return lines;
}

std::vector<Polyline> ProjectedTrack::rings(const Viewpoint& viewpoint,
                                            double tolerance_rad) const {
    std::vector<Polyline> all;
    for (const Span& run : runs_) {
        if (!run.is_ring) continue;
        Polyline& ring = all.emplace_back();
        simplify(run, viewpoint, tolerance_rad,
                 [&](LatticePoint a, LatticePoint) { ring.push_back(a); });
        if (ring.size() < 3) all.pop_back();
    }
    return all;
}

double ProjectedTrack::width_rad(const Viewpoint& viewpoint) const {
    const double level_m = std::max(glm::distance(centre_, viewpoint.foot) - radius_m_, 0.0);
    return 2 * radius_m_ / (std::hypot(level_m, viewpoint.clearance_m) + 1e-3);
}

}  // namespace overfly::tracks
