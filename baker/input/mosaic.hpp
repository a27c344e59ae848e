#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <vector>

#include "baker/input/georeferencing.hpp"
#include "baker/input/lattice.hpp"
#include "common/dataset/tile_key.hpp"

namespace overfly::baker {

/// A lattice, as it lies among a pyramid's samples.
struct PlacedLattice {
    Lattice lattice;
    Rect footprint;
    bool copied = false;  ///< Its pixels are the samples of the footprint, and are not resampled.
};

/// All the input of one kind, and how it becomes the samples of tier 0.
struct Mosaic {
    dataset::Kind kind;
    Frame frame;
    int spacing_shift = 0;
    int fill_voids_px = 0;
    std::vector<Sheet> sheets;
    std::vector<PlacedLattice> lattices;  ///< Later ones lie on top.
    std::vector<Rect> footprints;         ///< Of the sheets, in samples.

    Rect extent() const;
    /// How far past the data, in samples, resampled heights go on, so as to cover all its ground.
    double fringe_samples() const;
};

/// Reads tiles of a mosaic, from any number of threads. The result depends on the tile alone.
class MosaicReader {
public:
    MosaicReader(const Mosaic& mosaic, std::filesystem::path scratch_folder, int thread_count);
    ~MosaicReader();

    /// Colours, or metres.
    Patch read(const dataset::TileKey& key);

private:
    struct Shared;
    class Worker;
    std::unique_ptr<Shared> shared_;
};

}  // namespace overfly::baker
