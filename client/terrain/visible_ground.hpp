#pragma once

#include <vector>

#include "client/terrain/mesh.hpp"
#include "client/terrain/surroundings.hpp"

namespace overfly::terrain {

/// The ground that a block of pixels shows.
struct GroundSample {
    geo::LatticePoint point;
    float pixels = 0;
    /// A pixel's footprint, in grid pixels, along its shorter and its longer axis.
    float narrow = 0;
    float wide = 0;
    /// How far the ground there moves on screen when it rises by a metre.
    float px_per_m = 0;
    /// How many pixels of the outline against the background it stands for.
    float outline_px = 0;
};

/// What a view shows of one layer.
struct LayerSamples {
    std::vector<GroundSample> samples;  ///< On its own lattice.
    Surroundings::Hiding hiding;
};

/// Hands the samples of a view to the layers that show in them, in the stack's order. The top
/// `bare_layers` hide nothing.
std::vector<LayerSamples> share_samples(const Site& site, const camera::View& view,
                                        const LayerStack& stack,
                                        const std::vector<GroundSample>& samples, int bare_layers);

/// Draws the mesh at a low resolution, to learn what really covers the picture: ground behind
/// ridges gets no samples, and foreshortened ground few.
std::vector<GroundSample> sample_visible_ground(const Site& site, const camera::View& view,
                                                const Mesh& mesh);

}  // namespace overfly::terrain
