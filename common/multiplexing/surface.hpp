// The rate-distortion surface of Yang, Lee and Kuo, "Progressive transmission of textured graphic
// model over IP networks", and the paths over it.
#pragma once

#include <array>
#include <vector>

namespace overfly::multiplexing {

/// Heights and imagery are each cut at this many layers. The last cut is the complete view.
constexpr int cut_count = 6;
constexpr int last_cut = cut_count - 1;
using ByCut = std::array<double, cut_count>;

/// A cut of each.
struct Node {
    int heights = 0;
    int imagery = 0;

    bool operator==(const Node&) const = default;
};

/// The error of one view's picture, for every mix of cuts. Bytes never fall from cut to cut.
struct Surface {
    ByCut height_bytes{};
    ByCut imagery_bytes{};
    std::array<ByCut, cut_count> distortion{};  ///< By the heights' cut, then the imagery's.

    double at(Node node) const { return distortion[node.heights][node.imagery]; }
    double bytes(Node node) const {
        return height_bytes[node.heights] + imagery_bytes[node.imagery];
    }
    /// Adds a multiple of another's bytes and distortions.
    void add(const Surface& other, double weight);
};

/// The RMS ratio of two surfaces' distortions, in decibels.
double difference_db(const Surface& a, const Surface& b);

/// From the first cuts to the last, one cut at a time.
using Path = std::vector<Node>;

/// The paper's: each step is the one whose distortion falls most for its bytes.
Path steepest_path(const Surface& surface);
/// The one with the least area under its rate-distortion curve, convex or not.
Path best_path(const Surface& surface);
double area_under(const Surface& surface, const Path& path);

/// How much the light has multiplied the two parts of a picture's values, against the light that
/// it was measured in.
struct Gains {
    double ambient = 1;
    double diffuse = 1;

    bool operator==(const Gains&) const = default;
};

/// The lit surface in other light. Squared error grows with the square of each gain. `ambient` is
/// the same view without shading.
Surface relit(const Surface& lit, const Surface& ambient, const Gains& gains);

}  // namespace overfly::multiplexing
