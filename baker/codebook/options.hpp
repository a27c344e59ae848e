#pragma once

#include "common/base/wavelet_kind.hpp"

namespace overfly::codebook {

/// How hard the encoder looks for repeats.
struct SearchOptions {
    int grid = 4;         ///< The descriptor has grid² values; 4 to 8.
    int neighbours = 16;  ///< Taken from the k-d tree for each block.
    int refined = 2;      ///< The most promising of them get KLT refinement.
    /// The paper's search: every neighbour is refined, and no block is passed over.
    bool full() const { return refined >= neighbours; }

    /// The paper uses 250 or 500 neighbours.
    static SearchOptions paper(int neighbours) { return {4, neighbours, neighbours}; }
};

/// Sizes count every byte on the GPU, and hold for each level, over the samples within its bounds.
struct Options {
    double bits_per_pixel = 0.8;            ///< Without the error map; 0.1 to 4.
    double corrected_bits_per_pixel = 3.2;  ///< With it; at most 3.9 more.
    /// false is the paper's pure method: no base picture, no gains, no reduced patches, and two
    /// index bits in every error block that has any.
    bool base = true;
    SearchOptions search;
    Wavelet wavelet = Wavelet::cdf_97;  ///< Level 1 is this wavelet's low-pass band.

    int categories = 6;  ///< 1 to 64.
    /// A chart becomes a public page when this many other blocks of its tile draw from it.
    int reuse_threshold = 24;
};

/// Throws Error, naming the option, if one is out of range.
void validate(const Options& options);

}  // namespace overfly::codebook
