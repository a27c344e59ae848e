#pragma once

#include <vector>

#include "client/render/draw_plan.hpp"

namespace overfly::render {

/// A box that the sun looks through, in the light's axes, whose origin is the world's.
struct Cascade {
    int level = 0;
    double reach_m = 0;  ///< It holds all the ground this near to the eye.
    glm::dvec3 centre_m{0};
    glm::dvec3 half_m{0};

    bool operator==(const Cascade&) const = default;
};

/// Where a frame's shadow maps lie.
struct Cascades {
    static constexpr int max_count = 6;

    /// Across the light, upward across it, and toward the sun.
    glm::dmat3 axes{1};
    /// The vertical, in those axes.
    glm::dvec3 up{0};
    /// Those that the view needs, the nearest first. None at night.
    std::vector<Cascade> boxes;
};

/// The boxes are nested around the eye, each reaching three times as far as the last. Their sizes
/// do not depend on the view, and they move only in steps of a sixteenth of their width. So their
/// texels stay put on the ground, and a map serves again until the scene or the sun changes.
Cascades plan_cascades(const DrawPlan& plan, const terrain::Scene& scene, const Look& look);

/// Whether anything in a box of the world can throw a shadow into the cascade.
bool shades(const camera::Box& box, const Cascade& cascade, const glm::dmat3& axes);

}  // namespace overfly::render
