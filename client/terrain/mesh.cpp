// The splitting rule is that of Duchaineau et al., "ROAMing terrain" (1997).
#include "client/terrain/mesh.hpp"

#include <algorithm>

#include <glm/geometric.hpp>

#include "client/terrain/layer_errors.hpp"

namespace overfly::terrain {
namespace {

using geo::LatticePoint;
using geo::LatticeRect;

/// Turning the camera shows this much at full density, and the rest this much coarser.
constexpr double view_margin = 0.35;
constexpr double out_of_view_factor = 10;
/// From straight above an error in height hardly moves the picture, but one may soon look closer.
constexpr double least_slant = 0.25;
/// The ground's sag, and about twice as much again for the bend of the map projection.
constexpr double sag_per_m2 = 3 / (8 * geo::World::radius_m);
/// A triangle that is drawn more than once is at most this long on screen, in tolerances.
constexpr double crossing_errors = 100;
constexpr double least_side_px = 0x1p-22;

class Mesher {
public:
    Mesher(const Site& site, const camera::View& view, Mesh& mesh, const Mesh* old)
        : site_(site),
          view_(view),
          mesh_(mesh),
          old_(old),
          focal_px_(view.lens().focal_px()),
          largest_side_(site.bounds().longest_side() / 8) {
        const LatticeRect& bounds = site.bounds();
        const double reach = std::max({-bounds.u0, -bounds.v0, bounds.u1, bounds.v1, 1.0});
        const double half = std::exp2(std::ceil(std::log2(reach)));
        for (const LatticePoint corner :
             {LatticePoint{-half, -half}, {half, -half}, {half, half}, {-half, half}}) {
            Mesh::Vertex vertex = on_ground(corner);
            if (old) inherit(vertex, old->vertices[mesh.vertices.size()]);
            mesh.vertices.push_back(vertex);
        }
        mesh.triangles = {{1, 2, 0}, {3, 0, 2}};
        links_ = {{.base = 1, .old = old ? 0 : -1}, {.base = 0, .old = old ? 1 : -1}};
    }

    /// False if the mesh outgrows the limit.
    bool refine(std::size_t max_leaves) {
        for (int index = 0; index < std::ssize(mesh_.triangles); ++index) {
            if (mesh_.triangles.size() > 2 * max_leaves) return false;
            const LatticeRect bounds = mesh_.bounds_of(mesh_.triangles[index]);
            if (overlap(bounds, site_.bounds()).empty()) continue;
            const bool in_one_tile = !is_single() || locate_tiles(index, bounds);
            if (mesh_.triangles[index].first_child >= 0) {
                pass_tiles_down(index);
            } else if (!in_one_tile || bounds.longest_side() > largest_side_ ||
                       (bounds.longest_side() > least_side_px && too_coarse(index))) {
                split(index, false);
            }
        }
        return true;
    }

    /// Adds the splits that only the old mesh had, so that its shape can be shown exactly.
    void keep_old_splits() {
        for (int index = 0; old_ && index < std::ssize(mesh_.triangles); ++index) {
            if (mesh_.triangles[index].first_child < 0 && old_children(index) >= 0)
                split(index, true);
        }
    }

    void collect_leaves(int index, bool reversed) {
        const Mesh::Triangle& triangle = mesh_.triangles[index];
        if (triangle.first_child >= 0) {
            collect_leaves(triangle.first_child + (reversed ? 1 : 0), !reversed);
            collect_leaves(triangle.first_child + (reversed ? 0 : 1), !reversed);
        } else if (!overlap(mesh_.bounds_of(triangle), site_.bounds()).empty()) {
            mesh_.leaves.push_back(index);
        }
    }

private:
    /// What is needed of a triangle only while the mesh is built.
    struct Links {
        int base = -1;  ///< The leaves across its hypotenuse and its two legs.
        int left = -1;
        int right = -1;
        int old = -1;  ///< The same triangle in the old mesh.
        bool imagery_settled = false;
        bool heights_settled = false;
    };

    bool is_single() const { return mesh_.layers->is_single; }

    /// Where the ground goes round the Earth, its two ends blend into one surface.
    double height_at(LatticePoint point) const {
        const double own_m = mesh_.layers->height_m(point);
        if (site_.wrap_px() == 0 || !site_.manifest().heights) return own_m;
        const double from_middle = point.u - site_.bounds().centre().u;
        const double past_end = std::abs(from_middle) - site_.wrap_px() / 2;
        const double share =
            std::min(0.5 + past_end / sample_spacing(*site_.manifest().heights, 0), 1.0);
        if (share <= 0) return own_m;
        const LatticePoint twin{point.u - std::copysign(site_.wrap_px(), from_middle), point.v};
        return std::lerp(own_m, mesh_.layers->height_m(twin), share);
    }

    Mesh::Vertex on_ground(LatticePoint point) const {
        const double height_m = height_at(point);
        const glm::dvec3 position = site_.placement().position(point, height_m);
        return {
            point, position, position, static_cast<float>(height_m), static_cast<float>(height_m),
            false};
    }

    static void inherit(Mesh::Vertex& vertex, const Mesh::Vertex& old) {
        vertex.old_position = old.position;
        vertex.old_height_m = old.height_m;
    }

    bool locate_tiles(int index, const LatticeRect& bounds) {
        Mesh::Triangle& triangle = mesh_.triangles[index];
        Links& links = links_[index];
        const auto locate = [&](const TileTree& tree, int& node, bool& settled) {
            if (settled) return;
            const TileTree::Location location =
                tree.locate(bounds.centre(), bounds.longest_side(), node);
            node = location.node;
            settled = location.settled;
        };
        if (overlap(bounds, site_.bounds(dataset::Kind::imagery)).empty()) {
            triangle.imagery = -1;
            links.imagery_settled = true;
        }
        locate(*mesh_.imagery, triangle.imagery, links.imagery_settled);
        locate(*mesh_.heights, triangle.heights, links.heights_settled);
        return links.imagery_settled && links.heights_settled;
    }

    double height_error_m(const Mesh::Triangle& triangle) const {
        const DrawnTile* drawn_tile = mesh_.heights->tile(triangle.heights);
        if (!drawn_tile) return 0;
        const Mesh::Vertex& left = mesh_.vertices[triangle.left];
        const Mesh::Vertex& right = mesh_.vertices[triangle.right];
        const LatticePoint middle = midpoint(left.point, right.point);
        const double x = (middle.u - drawn_tile->area.u0) / drawn_tile->spacing();
        const double y = (middle.v - drawn_tile->area.v0) / drawn_tile->spacing();
        if (drawn_tile->area.contains(middle) && x == std::floor(x) && y == std::floor(y)) {
            return drawn_tile->mesh_errors.at(static_cast<int>(x), static_cast<int>(y)) *
                   mesh_.heights->step_m();
        }
        // Between samples, only the interpolating curve is left to follow.
        const double line =
            (drawn_tile->height_steps(left.point) + drawn_tile->height_steps(right.point)) / 2;
        return std::abs(drawn_tile->height_steps(middle) - line) * mesh_.heights->step_m();
    }

    bool too_coarse(int index) const {
        const Mesh::Triangle& triangle = mesh_.triangles[index];
        const glm::dvec3& left = mesh_.vertices[triangle.left].position;
        const glm::dvec3& right = mesh_.vertices[triangle.right].position;
        const glm::dvec3 middle = (left + right) / 2.0;
        const double radius_m = glm::distance(left, right) / 2;
        const LayerErrors errors =
            is_single() ? LayerErrors{true, height_error_m(triangle)}
                        : layer_errors(*mesh_.layers, {mesh_.vertices[triangle.apex].point,
                                                       mesh_.vertices[triangle.left].point,
                                                       mesh_.vertices[triangle.right].point});
        if (!errors.touches_data) return false;
        const double off_m = errors.height_m;
        const double sag_m = site_.world().flat() ? 0 : 4 * radius_m * radius_m * sag_per_m2;

        const glm::dvec3 sight = middle - view_.eye();
        const double range_m = glm::length(sight);
        const double px_per_m = focal_px_ / std::max(range_m - radius_m / 2, radius_m / 4 + 1e-3);
        if (errors.crosses_border &&
            2 * radius_m * px_per_m > crossing_errors * std::max(mesh_.error_px, 0.25) &&
            view_.frames({.centre = middle, .half_m = glm::dvec3(radius_m)}, view_margin)) {
            return true;
        }
        if ((off_m + sag_m) * px_per_m <= mesh_.error_px || radius_m * px_per_m < mesh_.error_px)
            return false;

        const double slant =
            (glm::length(glm::cross(sight, site_.world().up(middle))) + radius_m) / range_m;
        const double error_px = (off_m * std::clamp(slant, least_slant, 1.0) + sag_m) * px_per_m;
        if (error_px <= mesh_.error_px) return false;
        return error_px > out_of_view_factor * mesh_.error_px ||
               view_.frames({.centre = middle, .half_m = glm::dvec3(radius_m + off_m)},
                            view_margin);
    }

    /// The first child of this triangle in the old mesh, unless that was on its way out.
    int old_children(int index) const {
        if (links_[index].old < 0) return -1;
        const int child = old_->triangles[links_[index].old].first_child;
        return child >= 0 && !old_->vertices[old_->triangles[child].apex].leaving ? child : -1;
    }

    int add_middle(int index, bool leaving) {
        const Mesh::Vertex left = mesh_.vertices[mesh_.triangles[index].left];
        const Mesh::Vertex right = mesh_.vertices[mesh_.triangles[index].right];
        const Mesh::Vertex on_edge{midpoint(left.point, right.point),
                                   (left.position + right.position) / 2.0,
                                   (left.old_position + right.old_position) / 2.0,
                                   (left.height_m + right.height_m) / 2,
                                   (left.old_height_m + right.old_height_m) / 2,
                                   true};
        Mesh::Vertex vertex = leaving ? on_edge : on_ground(on_edge.point);
        if (const int child = old_children(index); child >= 0) {
            inherit(vertex, old_->vertices[old_->triangles[child].apex]);
        } else if (old_) {
            vertex.old_position = on_edge.old_position;
            vertex.old_height_m = on_edge.old_height_m;
        }
        mesh_.vertices.push_back(vertex);
        return static_cast<int>(mesh_.vertices.size()) - 1;
    }

    void pass_tiles_down(int index) {
        for (const int child :
             {mesh_.triangles[index].first_child, mesh_.triangles[index].first_child + 1}) {
            mesh_.triangles[child].imagery = mesh_.triangles[index].imagery;
            mesh_.triangles[child].heights = mesh_.triangles[index].heights;
            links_[child].imagery_settled = links_[index].imagery_settled;
            links_[child].heights_settled = links_[index].heights_settled;
        }
    }

    /// Halves one triangle, and points its legs' neighbours at the halves. Returns the first.
    int halve(int index, int middle) {
        const Mesh::Triangle parent = mesh_.triangles[index];
        const Links links = links_[index];
        const int first = static_cast<int>(mesh_.triangles.size());
        const int old_first = old_children(index);
        mesh_.triangles[index].first_child = first;
        mesh_.triangles.push_back({middle, parent.apex, parent.left});
        mesh_.triangles.push_back({middle, parent.right, parent.apex});
        links_.push_back({.base = links.left, .left = first + 1});
        links_.push_back({.base = links.right, .right = first});
        pass_tiles_down(index);
        for (const int side : {0, 1}) {
            Mesh::Triangle& child = mesh_.triangles[first + side];
            const Mesh::Triangle* before =
                old_first >= 0 ? &old_->triangles[old_first + side] : nullptr;
            child.old_imagery = before ? before->imagery : parent.old_imagery;
            child.old_heights = before ? before->heights : parent.old_heights;
            links_[first + side].old = before ? old_first + side : -1;
            if (const int outer = links_[first + side].base; outer >= 0) {
                Links& back = links_[outer];
                (back.base == index   ? back.base
                 : back.left == index ? back.left
                                      : back.right) = first + side;
            }
        }
        return first;
    }

    void split(int index, bool leaving) {
        if (const int base = links_[index].base; base >= 0 && links_[base].base != index)
            split(base, leaving);
        const int base = links_[index].base;
        const int middle = add_middle(index, leaving);
        const int first = halve(index, middle);
        if (base < 0) return;
        const int across = halve(base, middle);
        links_[first].right = across + 1;
        links_[across + 1].left = first;
        links_[first + 1].left = across;
        links_[across].right = first + 1;
    }

    const Site& site_;
    const camera::View& view_;
    Mesh& mesh_;
    const Mesh* old_;
    double focal_px_;
    double largest_side_;
    std::vector<Links> links_;
};

}  // namespace

LatticeRect Mesh::bounds_of(const Triangle& triangle) const {
    const LatticePoint a = vertices[triangle.apex].point;
    const LatticePoint b = vertices[triangle.left].point;
    const LatticePoint c = vertices[triangle.right].point;
    return {std::min({a.u, b.u, c.u}), std::min({a.v, b.v, c.v}), std::max({a.u, b.u, c.u}),
            std::max({a.v, b.v, c.v})};
}

double Mesh::height_m(LatticePoint point, double morph) const {
    // The legs are square to each other, so a point's share along each is a plain projection.
    const auto along = [&](const Triangle& triangle, int end) {
        const LatticePoint apex = vertices[triangle.apex].point;
        const glm::dvec2 leg(vertices[end].point.u - apex.u, vertices[end].point.v - apex.v);
        return glm::dot(glm::dvec2(point.u - apex.u, point.v - apex.v), leg) / glm::dot(leg, leg);
    };
    const Triangle* triangle = &triangles[point.u > point.v ? 0 : 1];
    while (triangle->first_child >= 0) {
        const bool left = along(*triangle, triangle->left) > along(*triangle, triangle->right);
        triangle = &triangles[triangle->first_child + (left ? 0 : 1)];
    }
    const auto height = [&](int vertex) {
        return vertices[vertex].old_height_m * (1 - morph) + vertices[vertex].height_m * morph;
    };
    const double apex_m = height(triangle->apex);
    return apex_m + along(*triangle, triangle->left) * (height(triangle->left) - apex_m) +
           along(*triangle, triangle->right) * (height(triangle->right) - apex_m);
}

Mesh build_mesh(const Site& site, const camera::View& view, const MeshTolerance& tolerance,
                std::shared_ptr<const TileTree> imagery, std::shared_ptr<const TileTree> heights,
                const Mesh* old) {
    return build_mesh(
        site, view, tolerance,
        std::make_shared<LayerStack>(single_layer(site, std::move(imagery), std::move(heights))),
        old);
}

Mesh build_mesh(const Site& site, const camera::View& view, const MeshTolerance& tolerance,
                std::shared_ptr<const LayerStack> layers, const Mesh* old) {
    constexpr double hopeless_px =
        1000;  // By then the drawn tiles' borders alone take the triangles.
    const Layer aligned = layers->is_single ? layers->layers[0] : Layer{};
    Mesh mesh{std::move(layers), aligned.imagery, aligned.heights};
    for (mesh.error_px = tolerance.error_px;; mesh.error_px *= 1.3) {
        mesh.vertices.clear();
        Mesher mesher(site, view, mesh, old);
        if (!mesher.refine(mesh.error_px < hopeless_px ? tolerance.max_triangles : INT32_MAX))
            continue;
        mesher.keep_old_splits();
        mesher.collect_leaves(0, false);
        mesher.collect_leaves(1, false);
        return mesh;
    }
}

}  // namespace overfly::terrain
