#include "baker/data_tool/vector_file.hpp"

#include <algorithm>
#include <array>

#include <cpl_conv.h>

#include "common/base/error.hpp"
#include "common/base/names.hpp"
#include "common/text/text_file.hpp"

namespace overfly::baker {
namespace {

constexpr std::size_t max_table_bytes = 128'000'000;

/// The archive's top, or the folder in it that holds the first Shapefile.
std::string source_in_zip(const std::string& path) {
    std::string top = fmt::format("/vsizip/{{{}}}", path);
    for (const std::string& name : take_list(VSIReadDirRecursive(top.c_str()))) {
        if (ending_of(name) == ".shp" && !name.starts_with("__MACOSX"))
            return std::filesystem::path(fmt::format("{}/{}", top, name)).parent_path();
    }
    return top;
}

/// GDAL reads no UTF-16, and no Windows-1252, so it gets a copy in UTF-8.
std::string table_in_memory(const std::string& path) {
    std::string content = text::read_file(path, max_table_bytes);
    if (content.starts_with("sep=")) content.erase(0, content.find('\n') + 1);
    if (content.find('\n') == std::string::npos) std::ranges::replace(content, '\r', '\n');
    std::string copy = "/vsimem/table.csv";
    VSILFILE* file = VSIFOpenL(copy.c_str(), "wb");
    VSIFWriteL(content.data(), 1, content.size(), file);
    VSIFCloseL(file);
    return copy;
}

}  // namespace

DatasetHandle open_vectors(const std::string& path) {
    CPLSetConfigOption("LIBKML_RESOLVE_STYLE", "YES");
    const bool is_table = ending_of(path) == ".csv";
    const std::string source = is_table                    ? table_in_memory(path)
                               : ending_of(path) == ".zip" ? source_in_zip(path)
                                                           : path;
    constexpr std::array<const char*, 4> columns{
        "X_POSSIBLE_NAMES=x,e,east,easting*,lon,lng,long,longitude*,lon_*,x_*,east_*,x "
        "(*,rechtswert",
        "Y_POSSIBLE_NAMES=y,n,north,northing*,lat,latitude*,lat_*,y_*,north_*,y (*,hochwert",
        "KEEP_GEOM_COLUMNS=NO", nullptr};
    DatasetHandle file(GDALOpenEx(source.c_str(), GDAL_OF_VECTOR | GDAL_OF_VERBOSE_ERROR, nullptr,
                                  is_table ? columns.data() : nullptr, nullptr));
    if (!file) throw Error("cannot read {} as a vector file: {}", path, gdal_complaint());
    return file;
}

void for_each_feature(const std::string& path, OGRLayerH layer,
                      const std::function<void(OGRFeatureH)>& visit) {
    while (true) {
        CPLErrorReset();
        const std::unique_ptr<void, void (*)(OGRFeatureH)> feature(OGR_L_GetNextFeature(layer),
                                                                   OGR_F_Destroy);
        if (CPLGetLastErrorType() >= CE_Failure)
            throw Error("{} is damaged: {}", path, gdal_complaint());
        if (!feature) return;
        visit(feature.get());
    }
}

std::string name_of_feature(OGRFeatureH feature) {
    // GDAL finds fields in any case.
    for (const char* field : {"name", "title", "label", "nom", "nombre", "nome", "naam", "navn",
                              "namn", "nazev", "nazwa", "bezeichnung", "id", "layer"}) {
        const int index = OGR_F_GetFieldIndex(feature, field);
        if (index >= 0 && *OGR_F_GetFieldAsString(feature, index) != '\0')
            return text::to_utf8(OGR_F_GetFieldAsString(feature, index));
    }
    return "";
}

std::vector<Point> ring_of(OGRGeometryH line) {
    std::vector<Point> ring(OGR_G_GetPointCount(line));
    for (int i = 0; Point & corner : ring) {
        corner = {OGR_G_GetX(line, i), OGR_G_GetY(line, i)};
        ++i;
    }
    return ring;
}

}  // namespace overfly::baker
