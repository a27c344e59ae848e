#pragma once

#include "client/desktop/headless_engine.hpp"
#include "testing/scenery/ground.hpp"
#include "testing/scenery/local_dataset.hpp"

namespace overfly::testing {

desktop::LayerSources layers_of(const std::vector<std::string>& sources,
                                std::uint64_t max_bytes = UINT64_MAX);

/// A survey 400 m wide at 40 cm with a ragged edge and a pit 30 m deep in its middle, on ground at
/// about `level_m`. The corner is its north-west one, in that CRS.
Ground survey_with_pit(const std::string& crs, double west, double north, double level_m);

/// Background pixels through the ground, in seeded views toward the rim of any layer but the first,
/// from a hundredth of that one's width to three widths away. Each is streamed afresh to a random
/// budget from `least_bytes` to 1 MB.
int leaks_across_rims(const std::vector<std::string>& files, render::Offscreen& offscreen,
                      int view_count, std::uint64_t least_bytes, unsigned seed);

/// RMS changes of a lit picture, in grey levels, as each scene of a descent follows the last.
struct Descent {
    double largest_cut = 0;    ///< If scenes did not fade.
    double largest_jump = 0;   ///< From the old scene to the start of the new one.
    double largest_frame = 0;  ///< From frame to frame of a fade, at 60 Hz.
    int layers_at_start = 0;
    int layers_at_end = 0;
};

/// From orbit to a tenth of the last layer's width above its rim. The files go from the bottom up.
Descent descend_to_rim(const std::vector<std::string>& files, render::Offscreen& offscreen,
                       const camera::Lens& lens, int steps);

}  // namespace overfly::testing
