#pragma once

#include "baker/sample/canvas.hpp"
#include "baker/sample/valley.hpp"

namespace overfly::sample {

struct Stream {
    Path path;  ///< Downstream, and never empty.
    float source_width_m;
    float mouth_width_m;
    bool is_river;  ///< Meanders along the valley floor, between gravel banks.
};

/// The rivers into and out of the lake, then the torrents that the relief sends to them.
std::vector<Stream> trace_streams(const Valley& valley, const Noise& noise, const Plane& heights_m);

/// Cuts beds that never climb, and levels the lake.
void carve_water(Plane& heights_m, const Valley& valley, const std::vector<Stream>& streams);

void paint_water(Canvas& canvas, const Valley& valley, const Noise& noise,
                 const std::vector<Stream>& streams);

}  // namespace overfly::sample
