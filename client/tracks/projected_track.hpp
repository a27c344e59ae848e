#pragma once

#include <array>
#include <vector>

#include "client/terrain/site.hpp"
#include "client/tracks/track.hpp"

namespace overfly::tracks {

using Polyline = std::vector<geo::LatticePoint>;

/// A track laid out on a dataset's grid, from which any level of detail can be taken quickly. After
/// Douglas and Peucker (1973), with their splits kept as a tree.
class ProjectedTrack {
public:
    ProjectedTrack(const Track& track, const terrain::Site& site);

    /// Where the track is seen from: a position at height 0, and how far all ground is at least.
    struct Viewpoint {
        glm::dvec3 foot;
        double clearance_m = 0;
    };

    /// The parts within the bounds of the data, with no more points than keep them within
    /// `tolerance_rad` of the whole. A waypoint is one point.
    std::vector<Polyline> simplified(const Viewpoint& viewpoint, double tolerance_rad) const;
    /// The rings of its polygons, simplified likewise, but whole. One that leaves the reach of the
    /// grid's projection is left out.
    std::vector<Polyline> rings(const Viewpoint& viewpoint, double tolerance_rad) const;
    /// About how wide it is as seen from there, at most.
    double width_rad(const Viewpoint& viewpoint) const;

private:
    struct Node {
        geo::LatticePoint point;
        glm::dvec3 position;  ///< At height 0.
        /// Of the span that is split here: how far its points are from its chord, and from here.
        float error_m = 0;
        float radius_m = 0;
        std::array<int, 2> splits{-1, -1};  ///< Of its two halves.
    };

    /// Nodes that are joined, with the one where they are split first.
    struct Span {
        int first;
        int last;
        int split = -1;
        bool is_ring = false;
    };

    class Projector;
    int rank(int first, int last, int depth);

    /// Calls `visit` with the ends of each edge that is left of a run.
    template <typename Visit>
    void simplify(const Span& run, const Viewpoint& viewpoint, double tolerance_rad,
                  const Visit& visit) const;

    geo::LatticeRect bounds_;
    glm::dvec3 centre_{0};
    double radius_m_ = 0;
    std::vector<Node> nodes_;
    std::vector<Span> runs_;
};

}  // namespace overfly::tracks
