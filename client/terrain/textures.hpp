#pragma once

#include "client/terrain/drawn_tile.hpp"
#include "client/terrain/settings.hpp"
#include "client/terrain/site.hpp"
#include "client/terrain/slopes.hpp"

namespace overfly::terrain {

/// The form that the settings ask for, or JPEG 2000 where the dataset has no other.
inline Textures textures_of(const Site& site, const Settings& settings) {
    return site.manifest().codebooks ? settings.textures : Textures::jpeg2000;
}

/// How a decoded tile lies on the GPU. Beside codebooks the normals would take most of the memory,
/// so there they are packed.
Texture::Format texture_format(dataset::Kind kind, const Site& site, const Settings& settings);

/// What a drawn tile's colours or normals take on the GPU, with their mipmaps.
std::size_t texture_bytes(Texture::Format format, int reduce);

Texture colour_texture(const Image& colours, Texture::Format format);

/// The east and north parts of the normals. Each is stored as its signed square root, which spends
/// the 8 bits on gentle slopes, where steps would show under a low sun. A `coarse` texture
/// lacks its largest level.
Texture normal_texture(const Plane& heights, const SlopeFrames& frames, Texture::Format format,
                       bool coarse = false);

}  // namespace overfly::terrain
