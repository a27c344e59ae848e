#pragma once

#include <array>

#include <glm/mat2x2.hpp>

#include "client/terrain/page.hpp"
#include "client/terrain/settings.hpp"
#include "client/terrain/site.hpp"

namespace overfly::terrain {

/// What a page's texture takes on the GPU, with its mipmaps.
std::size_t texture_bytes(dataset::Kind kind, int reduce, GpuFormat format);

Texture colour_texture(const Image& colours, GpuFormat format);

/// At 9×9 points of a page: what turns its rise from sample to sample into slopes east and north.
using SlopeFrames = std::array<glm::mat2, 81>;
SlopeFrames slope_frames(const Site& site, const geo::LatticeRect& area, int reduce);

/// The east and north parts of the normals. Each is stored as its signed square root, which spends
/// the 8 bits on gentle slopes, where steps would show under a low sun.
Texture normal_texture(const Plane& heights, const SlopeFrames& frames);

}  // namespace overfly::terrain
