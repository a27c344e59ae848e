#include "baker/input/gdal_handles.hpp"

#include <algorithm>
#include <array>
#include <cctype>

#include <cpl_conv.h>
#include <cpl_string.h>
#include <gdal_utils.h>

#include "common/base/error.hpp"

namespace overfly::baker {
namespace {

bool is_placed_by_control_points(GDALDatasetH dataset) {
    std::array<double, 6> transform{};
    return GDALGetGeoTransform(dataset, transform.data()) != CE_None &&
           GDALGetGCPCount(dataset) >= 3;
}

DatasetHandle warped(DatasetHandle source) {
    const bool has_palette = GDALGetRasterColorTable(GDALGetRasterBand(source.get(), 1));
    std::array<const char*, 6> words{"-of",       "VRT",  "-r", has_palette ? "near" : "cubic",
                                     "-dstalpha", nullptr};
    const std::unique_ptr<GDALWarpAppOptions, decltype(&GDALWarpAppOptionsFree)> options(
        GDALWarpAppOptionsNew(const_cast<char**>(words.data()), nullptr), GDALWarpAppOptionsFree);
    GDALDatasetH handle = source.get();
    DatasetHandle result(GDALWarp("", nullptr, 1, &handle, options.get(), nullptr));
    // The warped dataset holds a reference of its own, and closes the source with the last one.
    if (result) GDALDereferenceDataset(source.release());
    return result;
}

}  // namespace

void start_gdal(int thread_count) {
    constexpr std::array<std::array<const char*, 2>, 7> settings{{
        {"GDAL_DISABLE_READDIR_ON_OPEN", "TRUE"},  // A folder may hold a country's sheets.
        {"GDAL_NUM_THREADS", "1"},
        {"GDAL_ERROR_ON_LIBJPEG_WARNING", "TRUE"},  // Else a truncated JPEG reads as grey.
        {"GTIFF_REPORT_COMPD_CS", "YES"},
        {"CPL_VSIL_GZIP_WRITE_PROPERTIES", "NO"},
        {"GDAL_HTTP_MAX_RETRY", "3"},
        {"GDAL_HTTP_RETRY_DELAY", "1"},
    }};
    for (const auto& [name, value] : settings) {
        if (!CPLGetConfigOption(name, nullptr)) CPLSetConfigOption(name, value);
    }
    constexpr GIntBig cache_bytes_a_thread = 16 << 20;
    if (!CPLGetConfigOption("GDAL_CACHEMAX", nullptr)) {
        GDALSetCacheMax64(cache_bytes_a_thread * (thread_count + 1));
    }
    CPLSetErrorHandler(CPLQuietErrorHandler);
    GDALAllRegister();
}

std::string gdal_complaint() {
    std::string complaint = CPLGetLastErrorMsg();
    std::ranges::replace(complaint, '\n', ' ');
    while (complaint.ends_with('.') || complaint.ends_with(' ')) complaint.pop_back();
    return complaint.empty() ? "GDAL gives no reason" : complaint;
}

DatasetHandle try_open_raster(const std::string& source) {
    CPLErrorReset();
    return DatasetHandle(GDALOpenEx(source.c_str(), GDAL_OF_RASTER | GDAL_OF_VERBOSE_ERROR, nullptr,
                                    nullptr, nullptr));
}

DatasetHandle open_raster(const std::string& source, const std::string& name) {
    DatasetHandle dataset = try_open_raster(source);
    if (dataset && GDALGetRasterCount(dataset.get()) > 0 &&
        is_placed_by_control_points(dataset.get())) {
        dataset = warped(std::move(dataset));
    }
    if (!dataset) throw Error("cannot read {} as a raster: {}", name, gdal_complaint());
    return dataset;
}

std::vector<std::string> copy_list(CSLConstList list) {
    return {list, list + CSLCount(list)};
}

std::vector<std::string> take_list(char** list) {
    const CPLStringList owner(list);
    return copy_list(list);
}

std::string read_bytes(const std::string& source, std::size_t offset, std::size_t size) {
    const std::unique_ptr<VSILFILE, int (*)(VSILFILE*)> file(VSIFOpenL(source.c_str(), "rb"),
                                                             VSIFCloseL);
    if (!file || VSIFSeekL(file.get(), offset, SEEK_SET) != 0) return {};
    std::string bytes(size, '\0');
    bytes.resize(VSIFReadL(bytes.data(), 1, size, file.get()));
    return bytes;
}

}  // namespace overfly::baker
