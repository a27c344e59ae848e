#pragma once

#include "common/multiplexing/fits.hpp"
#include "common/multiplexing/metrics.hpp"
#include "common/multiplexing/viewing_mesh.hpp"

namespace overfly::multiplexing {

/// The mesh's horizon stands for this elevation: from any lower, terrain hides itself.
constexpr double least_elevation_deg = 15;

/// The direction from the ground to the eye that a direction of the viewing mesh stands for.
glm::dvec3 toward_eye(const glm::dvec3& mesh_direction);

/// The imagery alone, which is the paper's ambient term, and the picture in the default light.
template <typename T>
struct ByLight {
    T plain{};
    T lit{};
};

/// What one metric makes of one viewpoint.
struct MetricResult {
    ByLight<ShareCurve> shares;  ///< Along the steepest descent.
    ByLight<Surface> surfaces;
};

/// By Metric. All of its surfaces have the same bytes.
using Viewpoint = std::array<MetricResult, metric_count>;

/// The viewpoints at one distance.
struct ViewingSphere {
    double footprint = 1;  ///< Grid pixels for a pixel of the picture, seen square on.
    ViewingMesh mesh;
};

/// What a picture is judged by.
struct Criterion {
    Metric metric = Metric::mse;
    bool lit = true;
    Gains gains;
};

/// A weight for each viewpoint. They add up to 1.
using Blend = std::vector<double>;

/// All that is measured of one dataset.
struct Calibration {
    std::vector<ViewingSphere> spheres;  ///< At least one; the nearest first.
    std::vector<Viewpoint> viewpoints;   ///< For each sphere in turn, one for each of its vertices.
    bool has_surfaces = false;           ///< They are stored apart from the fits.

    /// For ground that is seen from this direction (east, north and up), with this footprint.
    Blend blend(const glm::dvec3& toward_eye, double footprint) const;

    /// In the default light, whatever the gains.
    ShareCurve share(const Blend& blend, const Criterion& criterion) const;
    Surface surface(const Blend& blend, const Criterion& criterion) const;
};

}  // namespace overfly::multiplexing
