#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include <ogr_api.h>

#include "baker/raster/affine.hpp"
#include "baker/raster/gdal_handles.hpp"

/// Reading the features of any vector file that GDAL knows.
namespace overfly::baker {

/// It looks into a ZIP archive for a Shapefile, and into a table for columns of coordinates.
/// Throws Error.
DatasetHandle open_vectors(const std::string& path);

/// Throws Error if the file is damaged.
void for_each_feature(const std::string& path, OGRLayerH layer,
                      const std::function<void(OGRFeatureH)>& visit);

/// Empty if no field names it.
std::string name_of_feature(OGRFeatureH feature);

using Geometry = std::unique_ptr<void, void (*)(OGRGeometryH)>;

inline Geometry owned(OGRGeometryH geometry) {
    return {geometry, OGR_G_DestroyGeometry};
}

/// The points of a line, a ring or a point.
std::vector<Point> ring_of(OGRGeometryH line);

}  // namespace overfly::baker
