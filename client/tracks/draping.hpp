#pragma once

#include "client/terrain/scene.hpp"
#include "client/tracks/projected_track.hpp"

namespace overfly::tracks {

/// A point of a line on a scene's mesh, in the scene's axes. It morphs as the mesh's vertices do.
struct Knot {
    glm::vec3 old_position{0};
    glm::vec3 position{0};
    glm::vec3 normal{0};  ///< Of the triangle that the line crosses from here.
};

/// A line that lies in the drawn surface: it is cut at every edge of the mesh that it crosses. A
/// waypoint is one knot.
using DrapedLine = std::vector<Knot>;

/// Where a scene is seen from.
ProjectedTrack::Viewpoint viewpoint_of(const terrain::Site& site, const terrain::Scene& scene);

/// With the detail that can be seen from the scene's origin, to within `tolerance_rad`.
std::vector<DrapedLine> drape(const ProjectedTrack& projected, const terrain::Site& site,
                              const terrain::Scene& scene, double tolerance_rad);
/// The same, where the viewpoint is known.
std::vector<DrapedLine> drape(const std::vector<Polyline>& lines, const terrain::Scene& scene);

/// A point of a triangle of the scene's mesh.
Knot knot_at(const terrain::Scene& scene, const terrain::Mesh::Triangle& triangle,
             geo::LatticePoint point);

}  // namespace overfly::tracks
