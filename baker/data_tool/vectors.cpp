#include <algorithm>
#include <regex>
#include <set>

#include <nlohmann/json.hpp>

#include "baker/data_tool/commands.hpp"
#include "baker/data_tool/geotiff.hpp"
#include "baker/data_tool/vector_file.hpp"
#include "baker/raster/crs.hpp"
#include "common/base/error.hpp"
#include "common/base/names.hpp"
#include "common/text/text_file.hpp"

namespace overfly::baker {
namespace {

using FeatureJson = nlohmann::ordered_json;

constexpr std::size_t max_vector_points = 2'000'000;
/// From row to row, a logged track moves by less than this share of its extent, and scattered
/// points by more.
constexpr double track_step_share = 0.3;

/// Fields that say how a format draws a feature, and nothing about the feature.
bool is_drawing_field(const std::string& name) {
    static const std::set<std::string> fields{
        "altitudeMode", "tessellate",   "extrude",    "visibility", "drawOrder", "icon",
        "SubClasses",   "EntityHandle", "PaperSpace", "Linetype",   "OGR_STYLE"};
    return fields.contains(name);
}

/// In the words of simplestyle, which most programs that colour GeoJSON follow.
void add_colours(OGRFeatureH feature, bool is_drawing, FeatureJson& properties) {
    const char* style = OGR_F_GetStyleString(feature);
    if (!style) return;
    static const std::regex colour(
        R"((PEN|SYMBOL|LABEL|BRUSH)\((?:[^)]{0,400},)?f?c:(#[0-9A-Fa-f]{6})([0-9A-Fa-f]{2})?)");
    const std::string text = std::string(style).substr(0, 2000);
    for (std::sregex_iterator found(text.begin(), text.end(), colour), end; found != end; ++found) {
        const std::smatch& match = *found;
        // That is CAD's default, which shows as black on paper and as white on a screen.
        if (is_drawing && match[2] == "#000000") continue;
        const char* key = match[1] == "BRUSH" ? "fill"
                          : match[1] == "PEN" ? "stroke"
                                              : "marker-color";
        if (!properties.contains(key)) properties[key] = match[2];
        if (match[1] == "BRUSH" && match[3].matched)
            properties["fill-opacity"] = std::stoi(match[3], nullptr, 16) / 255.0;
    }
}

class VectorConverter {
public:
    VectorConverter(const std::string& path, const std::string& crs)
        : path_(path), given_(crs.empty() ? nullptr : named_crs(crs, catalogue_)) {}

    void read_layer(OGRLayerH layer, bool is_one_of_several) {
        layer_name_ = is_one_of_several ? text::to_utf8(OGR_L_GetName(layer)) : "";
        const CrsRef crs = given_ ? given_ : catalogue_.find(OGR_L_GetSpatialRef(layer));
        transformer_.reset();
        if (!crs->local()) transformer_.emplace(*crs, *named_crs("EPSG:4326", catalogue_));
        for_each_feature(path_, layer, [&](OGRFeatureH feature) { add(feature); });
    }

    std::string finish() {
        if (features_.empty() && ending_of(path_) == ".csv") {
            throw Error(
                "{} has no columns of coordinates. Its first line must name them, as in "
                "name,lon,lat or id,easting,northing",
                path_);
        }
        if (features_.empty()) throw Error("{} holds no points, lines or polygons", path_);
        if (unplaced_ > 0)
            fmt::print(stderr, "Features with no place on the Earth, left out: {}\n", unplaced_);
        if (ending_of(path_) == ".csv") join_track();
        std::string text = R"({"type": "FeatureCollection", "features": [)";
        for (const FeatureJson& feature : features_) {
            text += &feature == features_.data() ? "\n" : ",\n";
            text += feature.dump(-1, ' ', false, FeatureJson::error_handler_t::replace);
        }
        return text + "\n]}\n";
    }

private:
    void add(OGRFeatureH feature) {
        OGRGeometryH curved = OGR_F_GetGeometryRef(feature);
        if (!curved || OGR_G_IsEmpty(curved)) return;
        is_placed_ = true;
        FeatureJson geometry = geometry_of(
            owned(OGR_G_GetLinearGeometry(curved, /*degrees a step=*/4, nullptr)).get());
        if (!is_placed_) {
            ++unplaced_;
            return;
        }
        FeatureJson properties = FeatureJson::object();
        for (int i = 0; i < OGR_F_GetFieldCount(feature); ++i) {
            const std::string name =
                text::to_utf8(OGR_Fld_GetNameRef(OGR_F_GetFieldDefnRef(feature, i)));
            const std::string value = text::to_utf8(OGR_F_GetFieldAsString(feature, i));
            if (!value.empty() && !is_drawing_field(name)) properties[name] = value;
        }
        const bool is_drawing = ending_of(path_) == ".dxf";
        if (is_drawing && properties.contains("Text"))
            properties["name"] = FeatureJson(properties["Text"]);
        add_colours(feature, is_drawing, properties);
        FeatureJson& added =
            features_.emplace_back(FeatureJson{{"type", "Feature"},
                                               {"properties", std::move(properties)},
                                               {"geometry", std::move(geometry)}});
        if (!layer_name_.empty()) added["layer"] = layer_name_;
        if (!transformer_) added["crs"] = {{"type", "name"}, {"properties", {{"name", "unknown"}}}};
    }

    FeatureJson positions_of(OGRGeometryH line) {
        std::vector<Point> points = ring_of(line);
        point_count_ += points.size();
        if (point_count_ > max_vector_points) {
            throw Error(
                "{} has more than {} points. Split or simplify it or, if it holds heights, "
                "bake it",
                path_, max_vector_points);
        }
        if (transformer_) transformer_->apply(points);
        FeatureJson positions = FeatureJson::array();
        for (const Point point : points) {
            is_placed_ &= point.known();
            positions.push_back({point.x, point.y});
        }
        return positions;
    }

    FeatureJson geometry_of(OGRGeometryH geometry) {
        const OGRwkbGeometryType type = wkbFlatten(OGR_G_GetGeometryType(geometry));
        if (type == wkbPoint && !OGR_G_IsEmpty(geometry))
            return {{"type", "Point"}, {"coordinates", positions_of(geometry)[0]}};
        if (type == wkbLineString)
            return {{"type", "LineString"}, {"coordinates", positions_of(geometry)}};
        const bool is_polygon = type == wkbPolygon || type == wkbTriangle;
        FeatureJson parts = FeatureJson::array();
        for (int i = 0; i < OGR_G_GetGeometryCount(geometry); ++i) {
            OGRGeometryH part = OGR_G_GetGeometryRef(geometry, i);
            parts.push_back(is_polygon ? positions_of(part) : geometry_of(part));
        }
        return {{"type", is_polygon ? "Polygon" : "GeometryCollection"},
                {is_polygon ? "coordinates" : "geometries", std::move(parts)}};
    }

    /// Rows of nothing but numbers and times, each near the last, are one logged track.
    void join_track() {
        FeatureJson line = FeatureJson::array();
        Box box;
        double length = 0;
        for (Point last; const FeatureJson& feature : features_) {
            if (feature["geometry"]["type"] != "Point") return;
            for (const auto& [key, value] : feature["properties"].items()) {
                const std::string name = lower_case(key);
                if (name == "name" || name == "id" || name == "label" ||
                    value.get<std::string>().find_first_not_of("0123456789 .,:/-+TZ") !=
                        std::string::npos) {
                    return;
                }
            }
            const FeatureJson& position = line.emplace_back(feature["geometry"]["coordinates"]);
            const Point point{position[0], position[1]};
            if (point.length() == 0) continue;
            if (last.known()) length += (point - last).length();
            box.add(last = point);
        }
        if (line.size() < 5 || length / static_cast<double>(line.size() - 1) >
                                   track_step_share * box.size().length()) {
            return;
        }
        features_.resize(1);
        features_[0]["properties"] = FeatureJson::object();
        features_[0]["geometry"] = {{"type", "LineString"}, {"coordinates", std::move(line)}};
    }

    const std::string& path_;
    CrsCatalogue catalogue_;
    CrsRef given_;
    std::optional<Transformer> transformer_;
    std::string layer_name_;
    std::vector<FeatureJson> features_;
    std::size_t point_count_ = 0;
    bool is_placed_ = true;
    int unplaced_ = 0;
};

}  // namespace

void convert_vectors(const std::string& path, const VectorOptions& options) {
    require_no_dataset(options.output_path);
    const DatasetHandle file = open_vectors(path);
    VectorConverter converter(path, options.crs);
    const int count = GDALDatasetGetLayerCount(file.get());
    for (int i = 0; i < count; ++i)
        converter.read_layer(GDALDatasetGetLayer(file.get(), i), count > 1);
    text::write_atomically(options.output_path, converter.finish());
}

void probe_vectors(const std::string& path) {
    const DatasetHandle file = open_vectors(path);
    for (int i = 0; i < GDALDatasetGetLayerCount(file.get()); ++i) {
        OGRLayerH layer = GDALDatasetGetLayer(file.get(), i);
        const std::unique_ptr<void, void (*)(OGRFeatureH)> feature(OGR_L_GetNextFeature(layer),
                                                                   OGR_F_Destroy);
        // KML lists each picture that it lays on the ground as a feature with an icon.
        const int icon = feature ? OGR_F_GetFieldIndex(feature.get(), "icon") : -1;
        if (feature && OGR_F_GetGeometryRef(feature.get()) &&
            (icon < 0 || !OGR_F_IsFieldSetAndNotNull(feature.get(), icon))) {
            return;
        }
    }
    throw Error("{} holds no points, lines or polygons", path);
}

}  // namespace overfly::baker
