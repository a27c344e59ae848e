#pragma once

#include "baker/input/inputs.hpp"
#include "baker/pyramid/builder.hpp"
#include "common/analysis/height_field.hpp"

namespace overfly::baker {

/// The heights of a dataset file, and where their samples lie in its CRS.
struct StoredHeights {
    /// Throws Error if the file cannot be read, or has no heights.
    explicit StoredHeights(const std::string& path);

    /// As in "9.79..9.82° E, 46.95..46.98° N".
    std::string describe_extent() const;

    /// The geotransform of a window of one level's samples.
    Affine window_to_crs(int level, const Rect& window) const;

    dataset::DatasetFile file;
    StoredDataset tiles{file};
    analysis::HeightField field;
    CrsCatalogue catalogue;
    CrsRef crs;
    Affine to_crs;  ///< From the field's points.
};

/// Throws Error if only one has a CRS, and says so if their vertical datums differ.
void require_comparable(const StoredHeights& one, const StoredHeights& other);

}  // namespace overfly::baker
