#include "client/tracks/draping.hpp"

#include <span>
#include <utility>

#include <glm/geometric.hpp>

namespace overfly::tracks {
namespace {

using geo::LatticePoint;
using terrain::Mesh;

/// A stretch of a polyline, whose ends may lie between its points.
struct Stretch {
    LatticePoint head;
    std::span<const LatticePoint> inner;
    LatticePoint tail;
};

glm::dvec2 operator-(LatticePoint a, LatticePoint b) {
    return {a.u - b.u, a.v - b.v};
}

/// Passes a polyline down the mesh's tree, cutting it wherever it crosses from one half of a
/// triangle to the other.
class Cutter {
public:
    explicit Cutter(const terrain::Scene& scene) : scene_(scene), mesh_(*scene.mesh) {}

    DrapedLine cut(const Polyline& line) {
        const std::span<const LatticePoint> points(line);
        const Stretch whole{line.front(),
                            line.size() > 2 ? points.subspan(1, line.size() - 2) : points.first(0),
                            line.back()};
        divide(whole, {0, 0}, {1, -1}, 0);
        // A line too short to see is still no waypoint.
        if (line.size() > 1 && draped_line_.size() == 1) draped_line_.push_back(draped_line_[0]);
        return std::exchange(draped_line_, {});
    }

private:
    /// What lies ahead of `origin` along `direction` goes to that triangle, the rest to the next.
    void divide(const Stretch& stretch, LatticePoint origin, glm::dvec2 direction, int triangle) {
        const auto ahead = [&](LatticePoint point) { return glm::dot(point - origin, direction); };
        LatticePoint head = stretch.head;
        LatticePoint last = head;
        bool first_half = ahead(head) > 0;
        std::size_t start = 0;
        for (std::size_t i = 0; i <= stretch.inner.size(); ++i) {
            const LatticePoint next = i < stretch.inner.size() ? stretch.inner[i] : stretch.tail;
            if ((ahead(next) > 0) != first_half) {
                const double t = ahead(last) / (ahead(last) - ahead(next));
                const LatticePoint crossing{std::lerp(last.u, next.u, t),
                                            std::lerp(last.v, next.v, t)};
                descend({head, stretch.inner.subspan(start, i - start), crossing},
                        triangle + !first_half);
                head = crossing;
                start = i;
                first_half = !first_half;
            }
            last = next;
        }
        descend({head, stretch.inner.subspan(start), stretch.tail}, triangle + !first_half);
    }

    void descend(const Stretch& stretch, int index) {
        const Mesh::Triangle& triangle = mesh_.triangles[index];
        if (triangle.first_child < 0) return lay(stretch, triangle);
        divide(stretch, mesh_.vertices[triangle.apex].point,
               mesh_.vertices[triangle.left].point - mesh_.vertices[triangle.right].point,
               triangle.first_child);
    }

    void lay(const Stretch& stretch, const Mesh::Triangle& triangle) {
        const Mesh::Vertex& apex = mesh_.vertices[triangle.apex];
        const Mesh::Vertex& left = mesh_.vertices[triangle.left];
        const Mesh::Vertex& right = mesh_.vertices[triangle.right];
        const glm::dvec3 across =
            glm::cross(left.position - apex.position, right.position - apex.position);
        const glm::dvec3 up = scene_.axes[2];
        // Triangles at a pole have no area.
        const glm::dvec3 normal = glm::length(across) > 0
                                      ? glm::normalize(glm::dot(across, up) < 0 ? -across : across)
                                      : up;

        const auto add = [&](LatticePoint point) {
            if (!draped_line_.empty() && point == last_) draped_line_.pop_back();
            draped_line_.push_back(knot_at(scene_, triangle, point));
            draped_line_.back().normal = normal * scene_.axes;
            last_ = point;
        };
        add(stretch.head);
        for (const LatticePoint point : stretch.inner) add(point);
        add(stretch.tail);
    }

    const terrain::Scene& scene_;
    const Mesh& mesh_;
    DrapedLine draped_line_;
    LatticePoint last_;
};

}  // namespace

Knot knot_at(const terrain::Scene& scene, const Mesh::Triangle& triangle, LatticePoint point) {
    const Mesh::Vertex& apex = scene.mesh->vertices[triangle.apex];
    const Mesh::Vertex& left = scene.mesh->vertices[triangle.left];
    const Mesh::Vertex& right = scene.mesh->vertices[triangle.right];
    const glm::dvec2 left_leg = left.point - apex.point;
    const double s = glm::dot(point - apex.point, left_leg) / glm::dot(left_leg, left_leg);
    const double t =
        glm::dot(point - apex.point, right.point - apex.point) / glm::dot(left_leg, left_leg);
    const auto between = [&](glm::dvec3 Mesh::Vertex::*position) {
        return ((1 - s - t) * (apex.*position - scene.origin) +
                s * (left.*position - scene.origin) + t * (right.*position - scene.origin)) *
               scene.axes;
    };
    return {between(&Mesh::Vertex::old_position), between(&Mesh::Vertex::position)};
}

ProjectedTrack::Viewpoint viewpoint_of(const terrain::Site& site, const terrain::Scene& scene) {
    geo::Place foot = site.world().place(scene.origin);
    foot.height_m = 0;
    const glm::dvec3 below =
        site.placement().position(scene.lattice_origin, scene.mesh->height_m(scene.lattice_origin));
    // A hillside can be nearer than the ground below.
    return {site.world().position(foot), 0.8 * glm::distance(scene.origin, below)};
}

std::vector<DrapedLine> drape(const std::vector<Polyline>& lines, const terrain::Scene& scene) {
    Cutter cutter(scene);
    std::vector<DrapedLine> draped_lines;
    draped_lines.reserve(lines.size());
    for (const Polyline& line : lines) draped_lines.push_back(cutter.cut(line));
    return draped_lines;
}

std::vector<DrapedLine> drape(const ProjectedTrack& projected, const terrain::Site& site,
                              const terrain::Scene& scene, double tolerance_rad) {
    return drape(projected.simplified(viewpoint_of(site, scene), tolerance_rad), scene);
}

}  // namespace overfly::tracks
