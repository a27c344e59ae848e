#pragma once

#include "client/terrain/coefficients.hpp"

namespace overfly::bench {

enum class TileCodec { jpeg, webp };

/// A tile as a conventional client gets it.
struct CodedTile {
    std::size_t bytes = 0;
    terrain::Planes decoded;
};

/// JPEG at quality 75 with optimised tables, or WebP at 80.
CodedTile code_imagery(const terrain::Planes& planes, TileCodec codec);

/// Terrain-RGB, in steps of 0.1 m, as lossless WebP, which is smaller than PNG.
CodedTile code_heights(const Plane& steps, const dataset::Pyramid& pyramid);

}  // namespace overfly::bench
