#pragma once

#include "common/wavelet/transform.hpp"

namespace overfly::terrain {

/// A line of samples in a plane.
struct Line {
    const float* first = nullptr;
    std::ptrdiff_t step = 0;

    explicit operator bool() const { return first != nullptr; }
    float operator[](int index) const { return first[index * step]; }
};

/// The first low-pass samples of the tiles to the right and below, where there are such tiles.
struct NextLows {
    Line right;
    Line below;
};

/// Takes away the line that shows where lossy tiles meet.
///
/// A tile is transformed alone, so the slope into the next tile survives only in its last column
/// and row of details. When those are quantised or masked to nothing, the tile ends flat and then
/// jumps. This fills them in from the next tile's low-pass band: wholly where `weights` has removed
/// them, and otherwise by no more than `slack`, the size of a coefficient that may not have
/// arrived. With no slack and no mask nothing changes, so a lossless tile stays exact.
///
/// `across` and `down` are the level's HL and LH subbands, already multiplied by `weights`, which
/// may be empty for 1.
void join_next_tiles(Wavelet wavelet, int level, wavelet::View low, const NextLows& next,
                     wavelet::ConstView weights, float slack, wavelet::View across,
                     wavelet::View down);

}  // namespace overfly::terrain
