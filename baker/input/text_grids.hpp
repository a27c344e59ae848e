#pragma once

#include <optional>
#include <string>

#include "baker/input/discovery.hpp"
#include "baker/input/gdal_handles.hpp"

/// GDAL's text drivers read a word as 0, and know few column names. These stand before them, and
/// throw Error, naming the line and the value.
namespace overfly::baker {

/// Checks that an Esri ASCII grid holds as many values as its header says, and only numbers.
void check_ascii_grid(const RasterName& raster, GDALDatasetH dataset);

/// Reads a table of x, y and z as a spreadsheet may have saved it: with titles, quotes, empty rows,
/// missing heights, and its columns and rows in any order. Returns the source of a tidy copy, or
/// nothing if there is no such table, or if GDAL has `opened` it and reads it rightly.
std::optional<std::string> tidy_points(const RasterName& raster, bool opened);

}  // namespace overfly::baker
