#pragma once

#include <array>
#include <vector>

#include "client/stream/tile.hpp"
#include "client/terrain/settings.hpp"
#include "common/wavelet/transform.hpp"

namespace overfly::terrain {

/// Red, green and blue, or heights in steps.
using Planes = std::vector<Plane>;

/// The level at which band 0 starts, and the side of its picture.
constexpr int low_level = dataset::levels_per_tier;
constexpr int low_side = dataset::tile_size >> low_level;

constexpr int plane_count(dataset::Kind kind) {
    return kind == dataset::Kind::imagery ? 3 : 1;
}

/// The subbands of one plane of a tile, by level, 0 being the finest. Those of a band that has no
/// layers are empty.
struct PlaneCoefficients {
    std::array<wavelet::Details, coarsest_level> details;
    /// The low-pass band that goes with each level's details; kept only for those of band 0.
    std::array<Plane, coarsest_level> lows;
};

struct Coefficients {
    stream::Layers layers{};
    std::vector<PlaneCoefficients> planes;

    std::size_t size_bytes() const;
};

/// Decodes that many layers of each band. OpenJPEG does not give subbands, so they come from a
/// forward transform of its picture. Throws Error.
Coefficients decode_coefficients(const dataset::Pyramid& pyramid, dataset::Kind kind,
                                 const stream::Tile& tile, const stream::Layers& layers);

/// The forward transform alone, of planes that are 512 >> `reduce` wide. The bands of lossy imagery
/// that are `unfinished` get restore_colour_detail().
Coefficients analyse_tile(Wavelet wavelet, Planes planes, int reduce, const stream::Layers& layers,
                          std::array<bool, dataset::band_count> unfinished = {});

}  // namespace overfly::terrain
