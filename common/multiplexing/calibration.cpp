#include "common/multiplexing/calibration.hpp"

#include <algorithm>
#include <cmath>

#include <glm/trigonometric.hpp>

namespace overfly::multiplexing {
namespace {

/// Keeps the azimuth, and stretches the angle from the zenith.
glm::dvec3 stretched(const glm::dvec3& direction, double factor) {
    const double azimuth = std::atan2(direction.x, direction.y);
    const double from_zenith = std::min(
        factor * std::atan2(std::hypot(direction.x, direction.y), direction.z), glm::radians(90.0));
    return {std::sin(azimuth) * std::sin(from_zenith), std::cos(azimuth) * std::sin(from_zenith),
            std::cos(from_zenith)};
}

constexpr double covered_share = 1 - least_elevation_deg / 90;

/// A tent over the logarithm of the footprint, level past the first sphere and the last.
double sphere_weight(const std::vector<ViewingSphere>& spheres, std::size_t index,
                     double footprint) {
    const double own = spheres[index].footprint;
    if (footprint < own ? index == 0 : index + 1 == spheres.size()) return 1;
    const double next = spheres[footprint < own ? index - 1 : index + 1].footprint;
    return std::max(1 - std::log(footprint / own) / std::log(next / own), 0.0);
}

const MetricResult& result_of(const Viewpoint& viewpoint, const Criterion& criterion) {
    return viewpoint[static_cast<int>(criterion.metric)];
}

}  // namespace

glm::dvec3 toward_eye(const glm::dvec3& mesh_direction) {
    return stretched(mesh_direction, covered_share);
}

Blend Calibration::blend(const glm::dvec3& toward_eye, double footprint) const {
    const glm::dvec3 direction = stretched(toward_eye, 1 / covered_share);
    Blend weights(viewpoints.size());
    std::size_t first = 0;
    for (std::size_t index = 0; index < spheres.size(); ++index) {
        const double weight = sphere_weight(spheres, index, footprint);
        for (const ViewingMesh::Share& corner : spheres[index].mesh.locate(direction))
            weights[first + corner.vertex] += weight * corner.weight;
        first += spheres[index].mesh.vertices().size();
    }
    return weights;
}

ShareCurve Calibration::share(const Blend& blend, const Criterion& criterion) const {
    ShareCurve mean;
    for (std::size_t i = 0; i < blend.size(); ++i) {
        const ByLight<ShareCurve>& shares = result_of(viewpoints[i], criterion).shares;
        const ShareCurve& curve = criterion.lit ? shares.lit : shares.plain;
        for (std::size_t knot = 0; knot < mean.knots.size(); ++knot)
            mean.knots[knot] += blend[i] * curve.knots[knot];
    }
    return mean;
}

Surface Calibration::surface(const Blend& blend, const Criterion& criterion) const {
    ByLight<Surface> mean;
    for (std::size_t i = 0; i < blend.size(); ++i) {
        const ByLight<Surface>& surfaces = result_of(viewpoints[i], criterion).surfaces;
        mean.plain.add(surfaces.plain, blend[i]);
        mean.lit.add(surfaces.lit, blend[i]);
    }
    return criterion.lit ? relit(mean.lit, mean.plain, criterion.gains) : mean.plain;
}

}  // namespace overfly::multiplexing
