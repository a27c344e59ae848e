#pragma once

#include <memory>
#include <vector>

#include "client/terrain/layer_stack.hpp"

namespace overfly::terrain {

/// All of the ground as one mesh of right triangles, each split along its hypotenuse together with
/// the one across it. Every edge is shared whole by two triangles, so no mix of levels and layers
/// can open a crack. It also holds the mesh before it, exactly, and so can morph from that one.
struct Mesh {
    struct Vertex {
        geo::LatticePoint point;
        glm::dvec3 position;
        glm::dvec3 old_position;
        float height_m;
        float old_height_m;
        /// Only the old mesh needed it: it ends on the edge that it splits.
        bool leaving;
    };

    struct Triangle {
        int apex;
        int left;
        int right;
        int first_child = -1;  ///< The second follows it.
        /// Nodes of the tile trees that it is drawn from, and was.
        int imagery = -1;
        int heights = -1;
        int old_imagery = -1;
        int old_heights = -1;
    };

    std::shared_ptr<const LayerStack> layers;
    /// A single layer's. With several, these are empty, and no triangle has a node.
    std::shared_ptr<const TileTree> imagery;
    std::shared_ptr<const TileTree> heights;
    std::vector<Vertex> vertices;
    std::vector<Triangle> triangles;  ///< A binary forest whose roots are the first two.
    /// The leaves that reach into the data, along a space-filling curve.
    std::vector<int> leaves;
    double error_px = 0;  ///< What it was built to.

    geo::LatticeRect bounds_of(const Triangle& triangle) const;
    /// The height of the drawn surface, `morph` of the way from the old mesh.
    double height_m(geo::LatticePoint point, double morph = 1) const;
};

struct MeshTolerance {
    double error_px = 0.5;
    int max_triangles = 1'000'000;
};

/// Splits triangles until each is within the tolerance on screen, raising that if it would take too
/// many. Ground well outside the view is coarser. Of a single layer, each triangle lies in one
/// drawn tile of both trees; of several, it is no larger than those that it touches.
Mesh build_mesh(const Site& site, const camera::View& view, const MeshTolerance& tolerance,
                std::shared_ptr<const LayerStack> layers, const Mesh* old = nullptr);
/// The same for a single layer.
Mesh build_mesh(const Site& site, const camera::View& view, const MeshTolerance& tolerance,
                std::shared_ptr<const TileTree> imagery, std::shared_ptr<const TileTree> heights,
                const Mesh* old = nullptr);

}  // namespace overfly::terrain
