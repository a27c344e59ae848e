#include "baker/input/discovery.hpp"

#include <algorithm>
#include <filesystem>
#include <initializer_list>

#include <cpl_vsi.h>

#include "baker/input/gdal_handles.hpp"
#include "baker/input/raw_heightmap.hpp"
#include "baker/input/text_files.hpp"
#include "baker/input/text_grids.hpp"
#include "common/base/error.hpp"
#include "common/base/names.hpp"

namespace overfly::baker {
namespace {

constexpr int max_depth = 12;

bool ends_with_any(const std::string& name, std::initializer_list<std::string_view> endings) {
    const std::string lower = lower_case(name);
    return std::ranges::any_of(endings, [&](std::string_view end) { return lower.ends_with(end); });
}

/// GDAL could open some of these, but they only accompany a raster.
bool is_sidecar(const std::string& name) {
    return ends_with_any(name, {".ovr", ".msk", ".aux", ".rrd", ".aux.xml", ".prj", ".hdr", ".stx",
                                ".tfw", ".tifw", ".jgw", ".jpgw", ".pgw", ".pngw", ".j2w", ".wld"});
}

/// What a folder holds beside its rasters, our own files too.
bool is_companion(const std::string& entry) {
    return entry.starts_with('.') || entry == "__MACOSX" || is_sidecar(entry) ||
           ends_with_any(entry, {".xml", ".pdf", ".kml", ".json", ".shp", ".dbf", ".shx",
                                 ".overfly", ".partial", ".update", ".lock", "-journal"});
}

/// A sheet of this kind that does not open is damaged, and must not be passed over.
bool looks_like_raster(const std::string& name) {
    return ends_with_any(
        name, {".tif", ".tiff", ".jp2", ".jpg", ".jpeg", ".png", ".asc", ".hgt", ".img", ".dem",
               ".vrt", ".ecw",  ".sid", ".xyz", ".bil",  ".flt", ".dt0", ".dt1", ".dt2", ".webp"});
}

bool is_folder(const std::string& source) {
    VSIStatBufL status;
    return VSIStatL(source.c_str(), &status) == 0 && VSI_ISDIR(status.st_mode);
}

std::string_view driver_of(const DatasetHandle& dataset) {
    return dataset ? GDALGetDriverShortName(GDALGetDatasetDriver(dataset.get())) : "";
}

/// Why GDAL has just failed to open it.
std::string explain_failure(const RasterName& raster) {
    std::string complaint = gdal_complaint();
    VSIStatBufL status;
    if (VSIStatL(raster.source.c_str(), &status) == 0 && status.st_size == 0) return "it is empty";
    if (ends_with_any(raster.unpacked, {".las", ".laz", ".e57", ".ply"}) ||
        complaint.starts_with("Ungridded")) {
        return "its points do not lie on a grid. Make one of them, with PDAL or gdal_grid";
    }
    if (ends_with_any(raster.unpacked, {".7z", ".rar", ".xz", ".bz2"})) {
        return "only zip, tar and gzip are unpacked. Unpack it first";
    }
    return complaint;
}

/// Opens it, and gives it another source if it is a file that GDAL would refuse or misread.
DatasetHandle open_with_care(RasterName& raster) {
    if (!ends_with_any(raster.source, {".vrt", ".xml"}))
        raster.source = as_plain_text(raster.source);
    DatasetHandle dataset = try_open_raster(raster.source);
    if (!dataset && ends_with_any(raster.unpacked, {".raw", ".r16", ".r32"}) && !raster.in_folder) {
        raster.source = describe_raw_heightmap(raster);
        return try_open_raster(raster.source);
    }

    // In a folder, other text is more likely an index or a licence.
    const bool may_be_points =
        ends_with_any(raster.unpacked, {".xyz"}) ||
        (!raster.in_folder && ends_with_any(raster.unpacked, {".csv", ".txt"}));
    if (dataset ? driver_of(dataset) != "XYZ" : !may_be_points) return dataset;
    if (std::optional<std::string> tidy = tidy_points(raster, dataset != nullptr)) {
        raster.source = std::move(*tidy);
        return try_open_raster(raster.source);
    }
    return dataset;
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
    raster.unpacked = raster.source;
    // GDAL's SRTM driver unpacks its own files, as it needs their names.
    if (ends_with_any(raster.source, {".gz"}) && !ends_with_any(raster.source, {".hgt.gz"})) {
        raster.unpacked.resize(raster.source.size() - 3);
        raster.source.insert(0, "/vsigzip/");
    }
    const DatasetHandle dataset = open_with_care(raster);
    if (!dataset) {
        const std::string complaint = explain_failure(raster);
        if (is_folder(raster.unpacked)) return search_folder(raster, depth, found);
        if (raster.in_folder && !looks_like_raster(raster.unpacked)) return;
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
    // A wildcard, or a selection in a file manager, brings the sidecars along.
    const bool only_sidecars = std::ranges::all_of(names, is_sidecar);
    for (const std::string& name : names) {
        if (!only_sidecars && is_sidecar(name)) continue;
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
