#pragma once

#include <array>
#include <vector>

#include "common/dataset/tile_header.hpp"
#include "common/jpeg2000/encoder.hpp"

namespace overfly::baker {

/// The mean squared error that leaving out each band would cause.
using BandEnergies = std::array<double, dataset::band_count>;

/// Band 0 is measured from the flat picture that no chunks decode to.
BandEnergies band_energies(const std::vector<Plane>& planes, Wavelet wavelet);

/// Estimates, without decoding, the error that each chunk removes. `layer_errors` are the mean
/// squares over the whole tile that the encoder aimed at.
std::array<std::vector<dataset::ChunkInfo>, dataset::band_count> describe_chunks(
    const jpeg2000::EncodedTile& tile, const BandEnergies& energies,
    const std::vector<double>& layer_errors);

}  // namespace overfly::baker
