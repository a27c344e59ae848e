#include "baker/data_tool/polygon_file.hpp"

#include <utility>

#include <ogr_api.h>

#include "baker/data_tool/vector_file.hpp"
#include "common/base/error.hpp"

namespace overfly::baker {
namespace {

using analysis::Polygon;
using analysis::Ring;

/// Gathers the ground of one feature, in the file's coordinates.
class PartCollector {
public:
    /// `period` is that of the file's CRS.
    explicit PartCollector(double period) : period_(period) {}

    void add(OGRGeometryH geometry) {
        const OGRwkbGeometryType type = wkbFlatten(OGR_G_GetGeometryType(geometry));
        if (type == wkbLineString) {
            const Ring line = ring_of(geometry);
            if (line.size() > 3 && (line.front() - line.back()).length() == 0)
                join(inside_of(line));
        } else if (type == wkbPolygon) {
            Geometry ground = owned(OGR_G_CreateGeometry(wkbPolygon));
            for (int i = 0; i < OGR_G_GetGeometryCount(geometry); ++i) {
                Geometry inside = inside_of(ring_of(OGR_G_GetGeometryRef(geometry, i)));
                ground = i == 0 ? std::move(inside)
                                : checked(OGR_G_Difference(ground.get(), inside.get()));
            }
            join(std::move(ground));
        } else {
            for (int i = 0; i < OGR_G_GetGeometryCount(geometry); ++i)
                add(OGR_G_GetGeometryRef(geometry, i));
        }
    }

    std::vector<Polygon> parts() const {
        std::vector<Polygon> all;
        if (ground_) collect(ground_.get(), all);
        return all;
    }

    bool crosses_itself() const { return crosses_itself_; }

private:
    static Geometry checked(OGRGeometryH geometry) {
        if (!geometry) throw Error("cannot make sense of an outline: {}", gdal_complaint());
        return owned(geometry);
    }

    Geometry inside_of(const Ring& corners) {
        Geometry polygon = owned(OGR_G_CreateGeometry(wkbPolygon));
        if (corners.size() < 3) return polygon;
        OGRGeometryH ring = OGR_G_CreateGeometry(wkbLinearRing);
        OGR_G_AddGeometryDirectly(polygon.get(), ring);
        // An edge takes the short way across 180°, unless it goes all the way round.
        double turn = 0;
        for (double last = corners[0].x; const Point corner : corners) {
            const double step = corner.x - std::exchange(last, corner.x);
            if (std::abs(step) > period_ / 2 && std::abs(step) < period_ * (1 - 1e-9))
                turn -= std::copysign(period_, step);
            OGR_G_AddPoint_2D(ring, corner.x + turn, corner.y);
        }
        OGR_G_CloseRings(polygon.get());
        if (OGR_G_IsValid(polygon.get())) return polygon;
        crosses_itself_ = true;
        // A buffer of no width drops the lines that the mending leaves.
        return checked(OGR_G_Buffer(checked(OGR_G_MakeValid(polygon.get())).get(), 0, 1));
    }

    void join(Geometry part) {
        ground_ = ground_ ? checked(OGR_G_Union(ground_.get(), part.get())) : std::move(part);
    }

    static void collect(OGRGeometryH geometry, std::vector<Polygon>& parts) {
        const bool is_polygon = wkbFlatten(OGR_G_GetGeometryType(geometry)) == wkbPolygon;
        if (is_polygon) {
            if (!(OGR_G_Area(geometry) > 0)) return;
            // Edges that are straight in the file's CRS may be curved in the dataset's.
            OGREnvelope box;
            OGR_G_GetEnvelope(geometry, &box);
            OGR_G_Segmentize(geometry, std::hypot(box.MaxX - box.MinX, box.MaxY - box.MinY) / 64);
            parts.emplace_back();
        }
        for (int i = 0; i < OGR_G_GetGeometryCount(geometry); ++i) {
            OGRGeometryH member = OGR_G_GetGeometryRef(geometry, i);
            is_polygon ? parts.back().rings.push_back(ring_of(member)) : collect(member, parts);
        }
    }

    double period_;
    Geometry ground_ = owned(nullptr);
    bool crosses_itself_ = false;
};

Box bounds_of_areas(std::span<const NamedArea> areas) {
    Box box;
    for (const NamedArea& area : areas) {
        for (const Polygon& part : area.parts) box.add(part.bounds());
    }
    return box;
}

class AreaReader {
public:
    /// `crs` may be null.
    AreaReader(const std::string& path, CrsRef crs, StoredHeights& heights)
        : path_(path),
          given_crs_(std::move(crs)),
          heights_(heights),
          ground_(heights.to_crs(region::box_of(heights.field.pyramid().extent))) {}

    void read_layer(OGRLayerH layer) {
        const CrsRef stated =
            given_crs_ ? given_crs_ : heights_.catalogue.find(OGR_L_GetSpatialRef(layer));
        const std::size_t first = areas_.size();
        for_each_feature(path_, layer,
                         [&](OGRFeatureH feature) { read_feature(feature, *stated); });
        const std::span<NamedArea> added = std::span(areas_).subspan(first);
        if (added.empty()) return;
        const CrsRef crs = given_crs_ ? given_crs_ : crs_of(stated, bounds_of_areas(added));
        if (first == 0) first_extent_ = describe_area(*crs, bounds_of_areas(added));
        move_onto_heights(added, crs);
    }

    std::vector<NamedArea> finish() {
        if (areas_.empty()) throw Error("{} holds no polygon and no closed line", path_);
        if (skipped_ > 0) fmt::print(stderr, "Features with no area, left out: {}\n", skipped_);
        const Box samples = region::box_of(heights_.field.pyramid().extent).grown({1, 1});
        if (bounds_of_areas(areas_).within(samples).empty()) {
            throw Error("{} lies at {}, and misses the heights, which cover {}", path_,
                        first_extent_, heights_.describe_extent());
        }
        return std::move(areas_);
    }

private:
    void read_feature(OGRFeatureH feature, const Crs& crs) {
        std::vector<Polygon> parts;
        bool crosses_itself = false;
        if (OGRGeometryH geometry = OGR_F_GetGeometryRef(feature)) {
            OGREnvelope box;
            OGR_G_GetEnvelope(geometry, &box);
            const bool repeats = std::max(std::abs(box.MinX), std::abs(box.MaxX)) <= crs.period;
            PartCollector collector(repeats ? crs.period : 0);
            collector.add(
                owned(OGR_G_GetLinearGeometry(geometry, /*degrees a step=*/0.5, nullptr)).get());
            parts = collector.parts();
            crosses_itself = collector.crosses_itself();
        }
        if (parts.empty()) {
            ++skipped_;
            return;
        }
        const std::string name = name_of_feature(feature);
        areas_.push_back(
            {name.empty() ? fmt::format("area {}", areas_.size() + 1) : name, std::move(parts)});
        if (crosses_itself) {
            fmt::print(stderr,
                       "The outline of area {} crosses itself, so it is measured in parts\n",
                       areas_.size());
        }
    }

    /// GeoJSON states degrees, whatever its numbers are.
    CrsRef crs_of(const CrsRef& stated, const Box& box) const {
        const CrsRef& own = heights_.crs;
        const Box globe{{-360, -90}, {360, 90}};
        const bool fits_degrees = globe.contains(box.low) && globe.contains(box.high);
        if (own->local()) {
            // In degrees, a polygon on a site spans less than this. In metres it spans more.
            if (stated->geographic && fits_degrees && box.size().length() < 0.1) {
                throw Error(
                    "{} is in degrees, and the dataset has no CRS. Draw it in the dataset's "
                    "metres, or bake with --dem-crs",
                    path_);
            }
            return own;
        }
        if (!stated->local() && (fits_degrees || !stated->geographic)) return stated;
        if (own->geographic && !fits_degrees)
            throw Error("{} states no CRS that fits it. Name one with --area-crs", path_);
        CrsRef assumed = fits_degrees && box.within(ground_).empty()
                             ? named_crs("EPSG:4326", heights_.catalogue)
                             : own;
        fmt::print(stderr,
                   "{} states no CRS that fits it, so it is taken to be in {}  [--area-crs]\n",
                   path_, assumed->name);
        return assumed;
    }

    void move_onto_heights(std::span<NamedArea> areas, const CrsRef& crs) const {
        std::optional<Transformer> transformer;
        if (crs != heights_.crs) transformer.emplace(*crs, *heights_.crs);
        const Affine to_points = heights_.to_crs.inverse();
        for (NamedArea& area : areas) {
            for (Polygon& part : area.parts) {
                for (Ring& ring : part.rings) {
                    if (transformer) transformer->apply(ring);
                    if (!std::ranges::all_of(ring, &Point::known))
                        throw Error("part of {} has no place in the dataset's CRS", path_);
                    // Each corner follows the one before, so that 180° makes no jump.
                    Box box;
                    for (double last = ring[0].x; Point & corner : ring) {
                        last = corner.x += heights_.crs->turn_towards(last, corner.x);
                        box.add(corner);
                    }
                    const Point turn{heights_.crs->turn_towards(ground_.centre().x, box.centre().x),
                                     0};
                    for (Point& corner : ring) corner = to_points(corner + turn);
                }
            }
        }
    }

    const std::string& path_;
    CrsRef given_crs_;
    StoredHeights& heights_;
    Box ground_;  ///< Of the heights, in their CRS.
    std::vector<NamedArea> areas_;
    std::string first_extent_;
    int skipped_ = 0;
};

}  // namespace

std::vector<NamedArea> read_areas(const std::string& path, const std::string& crs,
                                  StoredHeights& heights) {
    const DatasetHandle file = open_vectors(path);
    const CrsRef given = crs.empty() ? nullptr : named_crs(crs, heights.catalogue);
    if (given && given->local() != heights.crs->local())
        throw Error("only one of --area-crs and the dataset is tied to the Earth");
    AreaReader reader(path, given, heights);
    for (int i = 0; i < GDALDatasetGetLayerCount(file.get()); ++i)
        reader.read_layer(GDALDatasetGetLayer(file.get(), i));
    return reader.finish();
}

}  // namespace overfly::baker
