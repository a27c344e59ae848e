#pragma once

#include "client/terrain/layer_stack.hpp"

namespace overfly::terrain {

/// The ground as one dataset meets it when its tiles are chosen: alone, or as a layer among others.
/// Points are on the dataset's own lattice. It refers to what it is made from.
class Surroundings {
public:
    /// What is to be taken for hidden.
    struct Hiding {
        /// So many of the top layers hide nothing, as when they are compared with those below.
        int bare_layers = 0;
        /// For each kind, whether the layers above fill the whole view.
        std::array<bool, 2> all{};
    };

    /// For a dataset alone.
    Surroundings(const TileTree& heights) : heights_(&heights) {}
    Surroundings(const LayerStack& stack, const Layer& layer, const Hiding& hiding);

    /// Null for a dataset alone.
    const LayerStack* stack() const { return stack_; }
    double height_m(geo::LatticePoint point) const;
    geo::LatticePoint focus(const Site& site, const camera::View& view) const;
    /// How much of that kind is hidden by the layers above. `part` may also mean none or all.
    Cover hidden(dataset::Kind kind, const geo::LatticeRect& area) const;

private:
    const TileTree* heights_;
    const LayerStack* stack_ = nullptr;
    const Layer* layer_ = nullptr;
    Hiding hiding_;
};

}  // namespace overfly::terrain
