#pragma once

#include "client/terrain/layer_stack.hpp"

namespace overfly::terrain {

/// A right triangle on the common lattice: its apex, and then the ends of its hypotenuse.
using Corners = std::array<geo::LatticePoint, 3>;

/// How well one triangle of the mesh suits the layers, with whose samples it does not line up.
struct LayerErrors {
    bool touches_data = false;
    /// How far the ground may be from it. Infinite if it is larger than a tile that it is drawn
    /// from.
    double height_m = 0;
    /// It crosses the border of a tile or the edge of a layer, and so is drawn more than once.
    bool crosses_border = false;
};

LayerErrors layer_errors(const LayerStack& stack, const Corners& corners);

}  // namespace overfly::terrain
