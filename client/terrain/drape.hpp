#pragma once

#include "client/terrain/layer_stack.hpp"

namespace overfly::terrain {

/// A picture on the samples of one dataset, which is to colour the ground.
struct DrapedPicture {
    static constexpr int max_side = 1536;

    Image colours;            ///< Where their alpha is 0, the ground is left as it is.
    geo::LatticePoint first;  ///< Where its first pixel lies on that dataset's lattice.
    double spacing = 1;       ///< Of its pixels there.
    float opacity = 0.5F;
};

/// Its id is one that no other drape has. Throws Error.
Layer make_drape(const DrapedPicture& picture, const SharedManifest& own,
                 const SharedManifest& common);

}  // namespace overfly::terrain
