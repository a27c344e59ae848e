#include "baker/input/discovery.hpp"

#include <algorithm>
#include <filesystem>
#include <initializer_list>

#include <cpl_vsi.h>

#include "baker/input/gdal_handles.hpp"
#include "common/base/error.hpp"

namespace overfly::baker {
namespace {

constexpr int max_depth = 12;

bool ends_with_any(const std::string& name, std::initializer_list<std::string_view> endings) {
    const std::string lower = lower_case(name);
    return std::ranges::any_of(endings, [&](std::string_view end) { return lower.ends_with(end); });
}

/// GDAL could open some of these, but they only accompany a raster, or are our own.
bool is_companion(const std::string& entry) {
    return entry.starts_with('.') || entry == "__MACOSX" ||
           ends_with_any(entry, {".ovr",     ".msk",     ".aux",    ".rrd",  ".xml",    ".prj",
                                 ".hdr",     ".pdf",     ".kml",    ".json", ".tfw",    ".jgw",
                                 ".pgw",     ".j2w",     ".wld",    ".shp",  ".dbf",    ".shx",
                                 ".overfly", ".partial", ".update", ".lock", "-journal"});
}

/// A sheet of this kind that does not open is damaged, and must not be passed over.
bool looks_like_raster(const std::string& name) {
    return ends_with_any(name, {".tif", ".tiff", ".jp2", ".jpg", ".jpeg", ".png", ".asc", ".hgt",
                                ".img", ".dem", ".vrt", ".ecw", ".sid"});
}

bool is_folder(const std::string& source) {
    VSIStatBufL status;
    return VSIStatL(source.c_str(), &status) == 0 && VSI_ISDIR(status.st_mode);
}

/// GDAL's text drivers stumble over a byte-order mark.
std::string without_byte_order_mark(const std::string& source) {
    if (ends_with_any(source, {".vrt", ".xml"}) || read_bytes(source, 0, 3) != "\xef\xbb\xbf") {
        return source;
    }
    VSIStatBufL status;
    if (VSIStatL(source.c_str(), &status) != 0) return source;
    return fmt::format("/vsisubfile/3_{},{}", status.st_size - 3, source);
}

void search(RasterName raster, int depth, std::vector<RasterName>& found);

void search_folder(const RasterName& folder, int depth, std::vector<RasterName>& found) {
    if (depth > max_depth) throw Error("{} lies in too many folders or archives", folder.name);
    const std::size_t before = found.size();
    std::vector<std::string> entries = take_list(VSIReadDir(folder.source.c_str()));
    std::ranges::sort(entries);
    for (const std::string& entry : entries) {
        if (is_companion(entry)) continue;
        const auto inside = [&](const std::string& path) {
            return fmt::format("{}{}{}", path, path.ends_with('/') ? "" : "/", entry);
        };
        search({inside(folder.name), inside(folder.source),
                folder.file == folder.source ? inside(folder.file) : folder.file, true},
               depth + 1, found);
    }
    if (found.size() == before && !folder.in_folder) {
        throw Error("{} holds no raster that GDAL can read", folder.name);
    }
}

/// A container such as netCDF or GeoPackage may hold several rasters.
std::string only_subdataset(GDALDatasetH container, const std::string& name) {
    std::vector<std::string> sources;
    for (const std::string& item : copy_list(GDALGetMetadata(container, "SUBDATASETS"))) {
        const std::size_t equals = item.find('=');
        if (item.substr(0, equals).ends_with("_NAME")) sources.push_back(item.substr(equals + 1));
    }
    const auto is_coordinate = [](const std::string& source) {
        return ends_with_any(source,
                             {":lat", ":lon", ":latitude", ":longitude", "_bnds", "_bounds"});
    };
    std::erase_if(sources, is_coordinate);
    if (sources.size() == 1) return sources[0];
    if (sources.empty()) throw Error("{} holds no raster", name);
    std::string list;
    for (const std::string& source : sources) list += "\n  '" + source + "'";
    throw Error("{} holds several rasters. Give --imagery or --dem one of these instead:{}", name,
                list);
}

void search(RasterName raster, int depth, std::vector<RasterName>& found) {
    if (ends_with_any(raster.source, {".zip", ".tar", ".tgz", ".tar.gz"})) {
        const bool zip = ends_with_any(raster.source, {".zip"});
        raster.source = fmt::format("/vsi{}/{{{}}}", zip ? "zip" : "tar", raster.source);
        return search_folder(raster, depth, found);
    }
    // GDAL's SRTM driver unpacks its own files, as it needs their names.
    if (ends_with_any(raster.source, {".gz"}) && !ends_with_any(raster.source, {".hgt.gz"})) {
        raster.source.insert(0, "/vsigzip/");
    }
    raster.source = without_byte_order_mark(raster.source);
    const DatasetHandle dataset = try_open_raster(raster.source);
    if (!dataset) {
        const std::string complaint = gdal_complaint();
        if (is_folder(raster.source)) return search_folder(raster, depth, found);
        if (raster.in_folder && !looks_like_raster(raster.name)) return;
        throw Error("cannot read {} as a raster: {}", raster.name, complaint);
    }
    if (GDALGetRasterCount(dataset.get()) == 0) {
        raster.source = only_subdataset(dataset.get(), raster.name);
    }
    found.push_back(std::move(raster));
}

}  // namespace

std::vector<RasterName> find_rasters(const std::vector<std::string>& names) {
    std::vector<RasterName> found;
    for (const std::string& name : names) {
        const bool is_url = name.starts_with("http://") || name.starts_with("https://");
        std::error_code error;
        const bool is_file = std::filesystem::exists(name, error);
        const bool is_gdal_name = name.starts_with("/vsi") || name.find(':') != std::string::npos;
        if (!is_file && !is_gdal_name) throw Error("{} does not exist", name);
        // An absolute path is never taken for one of GDAL's connection strings.
        const std::string source = is_file  ? std::filesystem::absolute(name).string()
                                   : is_url ? "/vsicurl/" + name
                                            : name;
        search({name, source, source}, 0, found);
    }
    return found;
}

}  // namespace overfly::baker
