#pragma once

#include "client/camera/ground.hpp"
#include "client/terrain/scene.hpp"

namespace overfly::navigation {

/// The ground of a scene, `fade` of the way in; with no scene, level at the lowest height. The site
/// is stretched by `exaggeration`, with which the scene may not have caught up yet. The result
/// refers to both.
camera::Ground drawn_ground(const terrain::Site& site, double exaggeration,
                            const terrain::Scene* scene, double fade = 1);

}  // namespace overfly::navigation
