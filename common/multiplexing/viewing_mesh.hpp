#pragma once

#include <array>
#include <functional>
#include <vector>

#include <glm/vec3.hpp>

#include "common/multiplexing/surface.hpp"

namespace overfly::multiplexing {

/// The paper's subdivided tetrahedron, for the upper half of the sphere: one corner is at the
/// zenith, and the other three are lifted onto the horizon. Directions are east, north and up.
class ViewingMesh {
public:
    struct Face {
        std::array<int, 3> corners;
        int first_child = -1;  ///< Three more follow it.
    };
    struct Share {
        int vertex;
        double weight;
    };

    ViewingMesh();

    const std::vector<glm::dvec3>& vertices() const { return vertices_; }
    const std::vector<Face>& faces() const { return faces_; }
    /// The faces that were split, in order. They define the mesh.
    const std::vector<int>& splits() const { return splits_; }

    /// Splits a face that has no children in four, at the midpoints of its edges on the sphere.
    void split(int face);
    /// Barycentric weights in the smallest face around a direction. One from below counts as level.
    std::array<Share, 3> locate(glm::dvec3 direction) const;

private:
    int midpoint(int a, int b);

    std::vector<glm::dvec3> vertices_;
    std::vector<Face> faces_;
    std::vector<int> splits_;
};

struct Refinement {
    double bound_db = 1;
    int max_vertices = 10;  ///< At least 4.
};

struct RefinedMesh {
    ViewingMesh mesh;
    double miss_db = 0;  ///< The estimated error of interpolation in its worst face.
};

/// Splits the face that interpolates worst until all are within the bound, or the next split would
/// take too many vertices. `measure` is called once for each vertex, in their order.
RefinedMesh refine(const Refinement& limits,
                   const std::function<Surface(const glm::dvec3& direction)>& measure);

}  // namespace overfly::multiplexing
