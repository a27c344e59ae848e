#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include <gdal.h>

namespace overfly::baker {

struct CloseDataset {
    void operator()(GDALDatasetH dataset) const { GDALClose(dataset); }
};
using DatasetHandle = std::unique_ptr<void, CloseDataset>;

/// Call once, before anything else that uses GDAL. Its block cache is sized for the threads.
void start_gdal(int thread_count);

/// What GDAL last complained of on this thread.
std::string gdal_complaint();

/// Empty if GDAL cannot open it as a raster.
DatasetHandle try_open_raster(const std::string& source);

/// Opens a raster for reading, warping it first if only ground control points place it. Throws
/// Error, calling it `name`.
DatasetHandle open_raster(const std::string& source, const std::string& name);

/// Copies one of GDAL's string lists.
std::vector<std::string> copy_list(CSLConstList list);
/// The same, and frees the list.
std::vector<std::string> take_list(char** list);

/// Up to `size` bytes at `offset` of anything that GDAL can open as a file; empty if it cannot.
std::string read_bytes(const std::string& source, std::size_t offset, std::size_t size);

}  // namespace overfly::baker
