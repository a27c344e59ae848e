#pragma once

#include "baker/sample/valley.hpp"

namespace overfly::sample {

/// What nature puts on the relief. Each is a share from 0 to 1, with soft borders that the
/// painter makes ragged.
struct Cover {
    Plane rock;
    Plane scree;
    Plane snow;
    Plane forest;
    Plane scrub;
    Plane farmland;  ///< Low and gentle enough to be mown.
    Plane moisture;  ///< High in hollows, low on ribs.
    Plane skylight;  ///< Ambient occlusion: 1 on open ground.
};

Cover classify_cover(const Valley& valley, const Noise& noise, const Plane& heights_m,
                     std::uint32_t seed);

/// Height above the local tree line, which wanders.
float above_tree_line_m(const Noise& noise, Point point, float height_m);

}  // namespace overfly::sample
