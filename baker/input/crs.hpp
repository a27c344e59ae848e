#pragma once

#include <map>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include <ogr_srs_api.h>

#include "baker/input/affine.hpp"

namespace overfly::baker {

struct ReleaseSrs {
    void operator()(OGRSpatialReferenceH srs) const { OSRRelease(srs); }
};
using SrsHandle = std::unique_ptr<void, ReleaseSrs>;

/// Each gives x east and y north, as a geotransform does, or is empty if it cannot.
SrsHandle srs_from_wkt(const std::string& wkt);
SrsHandle srs_from_user(const std::string& text);
SrsHandle srs_from_prj(const std::string& content);

/// A horizontal coordinate system.
struct Crs {
    std::string wkt;  ///< Empty for a flat local frame, which is not tied to the Earth.
    std::string name = "none";
    bool geographic = false;
    double unit_m = 1;  ///< For angles, along the equator.
    double period = 0;  ///< How far along x the world repeats; 0 if it does not.

    bool local() const { return wkt.empty(); }
    /// The multiple of the period that brings `x` nearest to `centre`.
    double turn_towards(double centre, double x) const;
};

using CrsRef = std::shared_ptr<const Crs>;

/// Hands out one object for each distinct CRS, so that they can be compared by address.
class CrsCatalogue {
public:
    /// A null handle gives the local frame in metres.
    CrsRef find(OGRSpatialReferenceH srs);

private:
    std::map<std::string, CrsRef> by_text_;
    std::vector<CrsRef> distinct_;
};

/// Moves points from one CRS to another. An object serves one thread at a time.
class Transformer {
public:
    /// Throws Error if PROJ knows no way.
    Transformer(const Crs& from, const Crs& to);

    void apply(std::span<Point> points) const;
    Point operator()(Point point) const {
        apply({&point, 1});
        return point;
    }

private:
    std::unique_ptr<void, void (*)(OGRCoordinateTransformationH)> handle_;
};

struct FixedPipeline {
    std::string definition;
    double accuracy_m = 0;  ///< Negative if unknown.
    bool datum_unknown = false;
};

/// The best way from `crs` to WGS 84 degrees, around `place`, that needs no datum files.
FixedPipeline pipeline_to_wgs84(const Crs& crs, Point place);

/// As in "9.79..9.82° E, 46.95..46.98° N", or in metres for a local frame.
std::string describe_area(const Crs& crs, const Box& area);

}  // namespace overfly::baker
