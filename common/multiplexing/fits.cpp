#include "common/multiplexing/fits.hpp"

#include <algorithm>
#include <cmath>

#include <glm/mat4x4.hpp>
#include <glm/matrix.hpp>

namespace overfly::multiplexing {
namespace {

constexpr int fitted_points = 32;

/// Lagrange's polynomials for the four knots.
glm::dvec4 basis(double root) {
    const double x = 3 * root;
    return {(x - 1) * (x - 2) * (x - 3) / -6, x * (x - 2) * (x - 3) / 2, x * (x - 1) * (x - 3) / -2,
            x * (x - 1) * (x - 2) / 6};
}

/// The heights' share once the path has spent `bytes`, or at its start if that takes more.
double share_at(const Surface& surface, const Path& path, double bytes) {
    bytes = std::max(bytes, surface.bytes(path.front()));
    double heights = surface.height_bytes[0];
    for (std::size_t i = 1; i < path.size(); ++i) {
        const double step =
            surface.height_bytes[path[i].heights] - surface.height_bytes[path[i - 1].heights];
        heights += std::min(std::max(bytes - surface.bytes(path[i - 1]), 0.0), step);
    }
    return bytes > 0 ? heights / bytes : 0;
}

}  // namespace

double ShareCurve::at(double progress) const {
    const glm::dvec4 values(knots[0], knots[1], knots[2], knots[3]);
    return std::clamp(glm::dot(values, basis(std::cbrt(std::clamp(progress, 0.0, 1.0)))), 0.0, 1.0);
}

ShareCurve fit_share(const Surface& surface, const Path& path) {
    glm::dmat4 normal(0);
    glm::dvec4 moments(0);
    for (int i = 1; i <= fitted_points; ++i) {
        const double root = 1.0 * i / fitted_points;
        const glm::dvec4 terms = basis(root);
        normal += glm::outerProduct(terms, terms);
        moments += terms * share_at(surface, path, root * root * root * surface.bytes(path.back()));
    }
    const glm::dvec4 knots = glm::inverse(normal) * moments;
    return {{knots[0], knots[1], knots[2], knots[3]}};
}

}  // namespace overfly::multiplexing
