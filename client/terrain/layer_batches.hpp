#pragma once

#include "client/terrain/scene.hpp"

namespace overfly::terrain {

/// Triangles of the mesh that are drawn alike.
struct SurfaceGroup {
    Surface surface;
    std::vector<int> leaves;
};

/// What each leaf of a mesh of several layers is drawn from, in the order of first appearance. A
/// leaf is drawn once for each tile that it touches, of each layer that shows in it.
std::vector<SurfaceGroup> group_by_layers(const Mesh& mesh, const std::vector<SceneLayer>& layers);

}  // namespace overfly::terrain
