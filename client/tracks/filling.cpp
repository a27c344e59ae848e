#include "client/tracks/filling.hpp"

#include <algorithm>

#include <glm/geometric.hpp>

namespace overfly::tracks {
namespace {

using geo::LatticePoint;
using Rings = std::vector<Polyline>;

/// What lies ahead of a point along a direction.
struct HalfPlane {
    LatticePoint origin;
    glm::dvec2 direction;

    double ahead(LatticePoint point) const {
        return (point.u - origin.u) * direction.x + (point.v - origin.v) * direction.y;
    }
    HalfPlane other() const { return {origin, -direction}; }
};

/// Positive if the way from `a` through `b` to `c` turns one way, and negative for the other.
double turn_of(LatticePoint a, LatticePoint b, LatticePoint c) {
    return (b.u - a.u) * (c.v - b.v) - (b.v - a.v) * (c.u - b.u);
}

/// By Sutherland and Hodgman (1974). The edges that it may add along the line enclose nothing.
Rings clipped(const Rings& rings, const HalfPlane& half) {
    Rings kept;
    for (const Polyline& ring : rings) {
        Polyline part;
        LatticePoint last = ring.back();
        double last_ahead = half.ahead(last);
        for (const LatticePoint point : ring) {
            const double ahead = half.ahead(point);
            if ((ahead > 0) != (last_ahead > 0)) {
                const double t = last_ahead / (last_ahead - ahead);
                part.push_back({last.u + t * (point.u - last.u), last.v + t * (point.v - last.v)});
            }
            if (ahead > 0) part.push_back(point);
            last = point;
            last_ahead = ahead;
        }
        if (part.size() >= 3) kept.push_back(std::move(part));
    }
    return kept;
}

/// Whether a ring with twice that area is only what clipping has left along a line.
bool is_sliver(const Polyline& ring, double area) {
    return std::abs(area) < 1e-9 * std::pow(geo::bounds_of(ring).longest_side(), 2);
}

bool is_convex(const Polyline& ring) {
    // A ring that turns one way, and goes up and down only once, does not cross itself.
    std::array<bool, 2> turns{};
    int reversals = 0;
    for (std::size_t i = 0; i < ring.size(); ++i) {
        const LatticePoint a = ring[i];
        const LatticePoint b = ring[(i + 1) % ring.size()];
        const LatticePoint c = ring[(i + 2) % ring.size()];
        if (const double turn = turn_of(a, b, c); turn != 0) turns[turn > 0 ? 1 : 0] = true;
        reversals += (b.v > a.v) != (c.v > b.v) ? 1 : 0;
    }
    return !(turns[0] && turns[1]) && reversals <= 2;
}

/// Passes the rings down the mesh's tree, and cuts them wherever a triangle is halved.
class Filler {
public:
    Filler(const terrain::Scene& scene, std::vector<Knot>& triangles)
        : scene_(scene), mesh_(*scene.mesh), triangles_(triangles) {}

    /// What lies in the half plane goes to that triangle, and the rest to the next.
    void divide(const Rings& rings, const geo::LatticeRect& box, HalfPlane half, int first) {
        for (;;) {
            const double middle = half.ahead(box.centre());
            const double reach = (std::abs(half.direction.x) * (box.u1 - box.u0) +
                                  std::abs(half.direction.y) * (box.v1 - box.v0)) /
                                 2;
            if (std::abs(middle) < reach) break;
            const terrain::Mesh::Triangle& triangle = mesh_.triangles[first + (middle > 0 ? 0 : 1)];
            if (triangle.first_child < 0) return lay(rings, triangle);
            half = left_half_of(triangle);
            first = triangle.first_child;
        }
        descend(clipped(rings, half), first);
        descend(clipped(rings, half.other()), first + 1);
    }

    static geo::LatticeRect box_of(const Rings& rings) {
        geo::LatticeRect box = geo::bounds_of(rings[0]);
        for (const Polyline& ring : rings) box = hull(box, geo::bounds_of(ring));
        return box;
    }

private:
    HalfPlane left_half_of(const terrain::Mesh::Triangle& triangle) const {
        const LatticePoint left = mesh_.vertices[triangle.left].point;
        const LatticePoint right = mesh_.vertices[triangle.right].point;
        return {mesh_.vertices[triangle.apex].point, {left.u - right.u, left.v - right.v}};
    }

    void descend(const Rings& rings, int index) {
        if (rings.empty()) return;
        const terrain::Mesh::Triangle& triangle = mesh_.triangles[index];
        // Inside a polygon, and inside its holes, each ring has become the triangle itself.
        const double whole = std::abs(turn_of(mesh_.vertices[triangle.left].point,
                                              mesh_.vertices[triangle.apex].point,
                                              mesh_.vertices[triangle.right].point));
        int wholes = 0;
        bool has_edges = false;
        for (const Polyline& ring : rings) {
            double area = 0;
            for (std::size_t i = 0; i < ring.size(); ++i)
                area += turn_of(ring[0], ring[i], ring[(i + 1) % ring.size()]);
            const double share = std::abs(area) / whole;
            wholes += share > 1 - 1e-6 ? 1 : 0;
            has_edges |= std::abs(share - 1) > 1e-6 && !is_sliver(ring, area);
        }
        if (!has_edges) return wholes % 2 == 1 ? cover(triangle) : void();
        if (triangle.first_child < 0) return lay(rings, triangle);
        divide(rings, box_of(rings), left_half_of(triangle), triangle.first_child);
    }

    void cover(const terrain::Mesh::Triangle& triangle) {
        if (triangle.first_child >= 0) {
            cover(mesh_.triangles[triangle.first_child]);
            return cover(mesh_.triangles[triangle.first_child + 1]);
        }
        add(triangle, {mesh_.vertices[triangle.apex].point, mesh_.vertices[triangle.left].point,
                       mesh_.vertices[triangle.right].point});
    }

    void add(const terrain::Mesh::Triangle& triangle, const std::array<LatticePoint, 3>& corners) {
        if (turn_of(corners[0], corners[1], corners[2]) == 0) return;
        for (const LatticePoint corner : corners)
            triangles_.push_back(knot_at(scene_, triangle, corner));
    }

    void lay(const Rings& rings, const terrain::Mesh::Triangle& triangle) {
        if (rings.size() > 1 || !is_convex(rings[0])) return lay_in_strips(rings, triangle);
        for (std::size_t i = 2; i < rings[0].size(); ++i)
            add(triangle, {rings[0][0], rings[0][i - 1], rings[0][i]});
    }

    /// As trapezoids, between the levels of the corners.
    void lay_in_strips(const Rings& rings, const terrain::Mesh::Triangle& triangle) {
        std::vector<std::pair<LatticePoint, LatticePoint>> edges;
        std::vector<double> levels;
        for (const Polyline& ring : rings) {
            for (std::size_t i = 0; i < ring.size(); ++i) {
                const auto [low, high] = std::ranges::minmax({ring[i], ring[(i + 1) % ring.size()]},
                                                             {}, &LatticePoint::v);
                if (low.v < high.v) edges.emplace_back(low, high);
                levels.push_back(ring[i].v);
            }
        }
        std::ranges::sort(levels);
        std::vector<std::pair<double, double>> crossings;
        for (std::size_t i = 1; i < levels.size(); ++i) {
            const double from = levels[i - 1];
            const double to = levels[i];
            crossings.clear();
            for (const auto& [low, high] : edges) {
                if (from == to || low.v > from || high.v < to) continue;
                const double slope = (high.u - low.u) / (high.v - low.v);
                crossings.emplace_back(low.u + slope * (from - low.v),
                                       low.u + slope * (to - low.v));
            }
            std::ranges::sort(crossings, {},
                              [](const auto& ends) { return ends.first + ends.second; });
            for (std::size_t j = 1; j < crossings.size(); j += 2) {
                const auto [left, right] = std::tie(crossings[j - 1], crossings[j]);
                add(triangle, {{{left.first, from}, {right.first, from}, {right.second, to}}});
                add(triangle, {{{left.first, from}, {right.second, to}, {left.second, to}}});
            }
        }
    }

    const terrain::Scene& scene_;
    const terrain::Mesh& mesh_;
    std::vector<Knot>& triangles_;
};

}  // namespace

void fill(const std::vector<Polyline>& rings, const geo::LatticeRect& bounds,
          const terrain::Scene& scene, std::vector<Knot>& triangles) {
    if (rings.empty()) return;
    const geo::LatticeRect box = Filler::box_of(rings);
    if (bounds.contains(box))
        return Filler(scene, triangles).divide(rings, box, {{0, 0}, {1, -1}}, 0);
    Rings within = rings;
    for (const HalfPlane& side : {HalfPlane{bounds.at(0, 0), {1, 0}},
                                  {bounds.at(0, 0), {0, 1}},
                                  {bounds.at(1, 1), {-1, 0}},
                                  {bounds.at(1, 1), {0, -1}}}) {
        within = clipped(within, side);
    }
    if (!within.empty())
        Filler(scene, triangles).divide(within, Filler::box_of(within), {{0, 0}, {1, -1}}, 0);
}

}  // namespace overfly::tracks
