#pragma once

#include "baker/codebook/descriptor.hpp"
#include "baker/codebook/options.hpp"
#include "baker/codebook/tracker.hpp"

namespace overfly::codebook {

/// The blocks of a picture, ready to be looked for.
struct Queries {
    Queries(const Detail& detail, const Options& options);

    Features features;
    std::vector<Tracker> trackers;
};

/// A picture to look in. It is a stack of strips, and a match stays within one of them.
class SearchSpace {
public:
    /// `detail` must outlive it. Regions are described every `stride` texels.
    SearchSpace(const Detail& detail, int strip_height, int stride, const SearchOptions& options);

    struct Limits {
        /// Leaves out the block's own place, when the space is the block's own picture.
        bool elsewhere = false;
        /// Refines nothing that at a glance is this bad.
        float hopeless_error = std::numeric_limits<float>::infinity();
    };

    /// A block's neighbours by descriptor, the best first. The most promising are refined, and the
    /// others are guessed to be as good as the worst of those.
    std::vector<Match> find(const Queries& queries, int block, const Limits& limits) const;

private:
    const Detail& detail_;
    int strip_height_;
    SearchOptions options_;
    Features features_;
    FeatureTree tree_;
};

}  // namespace overfly::codebook
