#include "common/multiplexing/viewing_mesh.hpp"

#include <algorithm>
#include <cassert>
#include <cmath>

#include <glm/common.hpp>
#include <glm/geometric.hpp>
#include <glm/mat3x3.hpp>
#include <glm/matrix.hpp>

namespace overfly::multiplexing {
namespace {

constexpr int root_count = 3;
constexpr int child_count = 4;

double least(const glm::dvec3& v) {
    return std::min({v.x, v.y, v.z});
}

}  // namespace

ViewingMesh::ViewingMesh()
    : vertices_{{0, 0, 1}, {0, -1, 0}, {std::sqrt(0.75), 0.5, 0}, {-std::sqrt(0.75), 0.5, 0}},
      faces_{{{0, 1, 2}}, {{0, 2, 3}}, {{0, 3, 1}}} {}

int ViewingMesh::midpoint(int a, int b) {
    const glm::dvec3 middle = glm::normalize(vertices_[a] + vertices_[b]);
    const auto index = std::ranges::find(vertices_, middle) - vertices_.begin();
    if (index == std::ssize(vertices_)) vertices_.push_back(middle);
    return static_cast<int>(index);
}

void ViewingMesh::split(int face) {
    assert(faces_[face].first_child < 0);
    const auto [a, b, c] = faces_[face].corners;
    const int ab = midpoint(a, b);
    const int bc = midpoint(b, c);
    const int ca = midpoint(c, a);
    faces_[face].first_child = static_cast<int>(faces_.size());
    faces_.insert(faces_.end(),
                  {Face{{a, ab, ca}}, Face{{b, bc, ab}}, Face{{c, ca, bc}}, Face{{ab, bc, ca}}});
    splits_.push_back(face);
}

std::array<ViewingMesh::Share, 3> ViewingMesh::locate(glm::dvec3 direction) const {
    direction.z = std::max(direction.z, 1e-12);
    int best = 0;
    glm::dvec3 weights(0);
    for (int first = 0, count = root_count; first >= 0;
         first = faces_[best].first_child, count = child_count) {
        double best_depth = 0;
        for (int face = first; face < first + count; ++face) {
            const auto [a, b, c] = faces_[face].corners;
            const glm::dvec3 inside =
                glm::inverse(glm::dmat3(vertices_[a], vertices_[b], vertices_[c])) * direction;
            // On a shared edge, the face that is split knows more.
            const double depth = least(inside) + (faces_[face].first_child >= 0 ? 1e-9 : 0);
            if (face > first && depth <= best_depth) continue;
            best_depth = depth;
            best = face;
            weights = inside;
        }
    }
    weights = glm::max(weights, 0.0);
    weights /= weights.x + weights.y + weights.z;
    // Only a face too small for doubles gets here.
    if (!std::isfinite(least(weights))) weights = {1, 0, 0};
    const auto [a, b, c] = faces_[best].corners;
    return {{{a, weights.x}, {b, weights.y}, {c, weights.z}}};
}

RefinedMesh refine(const Refinement& limits,
                   const std::function<Surface(const glm::dvec3& direction)>& measure) {
    ViewingMesh mesh;
    std::vector<Surface> surfaces;
    const auto measure_new = [&] {
        while (surfaces.size() < mesh.vertices().size())
            surfaces.push_back(measure(mesh.vertices()[surfaces.size()]));
    };
    const auto between = [&](int a, int b) {
        Surface mean;
        mean.add(surfaces[a], 0.5);
        mean.add(surfaces[b], 0.5);
        return mean;
    };
    measure_new();

    // Nothing has tested a root yet, so the distance between its corners stands in for its miss.
    std::vector<double> misses_db;
    for (const ViewingMesh::Face& face : mesh.faces()) {
        const auto [a, b, c] = face.corners;
        misses_db.push_back(std::max({difference_db(surfaces[a], surfaces[b]),
                                      difference_db(surfaces[b], surfaces[c]),
                                      difference_db(surfaces[c], surfaces[a])}));
    }
    while (true) {
        const int worst = static_cast<int>(std::ranges::max_element(misses_db) - misses_db.begin());
        ViewingMesh finer = mesh;
        finer.split(worst);
        if (misses_db[worst] <= limits.bound_db ||
            std::ssize(finer.vertices()) > limits.max_vertices)
            return {mesh, misses_db[worst]};
        mesh = std::move(finer);
        measure_new();

        // Each midpoint tests its edge. Halving an edge at least halves a smooth surface's miss.
        const auto [a, b, c] = mesh.faces()[worst].corners;
        const auto [ab, bc, ca] = mesh.faces().back().corners;
        const double at_ab = difference_db(surfaces[ab], between(a, b)) / 2;
        const double at_bc = difference_db(surfaces[bc], between(b, c)) / 2;
        const double at_ca = difference_db(surfaces[ca], between(c, a)) / 2;
        misses_db[worst] = -1;
        misses_db.insert(misses_db.end(),
                         {std::max(at_ab, at_ca), std::max(at_bc, at_ab), std::max(at_ca, at_bc),
                          std::max({at_ab, at_bc, at_ca})});
    }
}

}  // namespace overfly::multiplexing
