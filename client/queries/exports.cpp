#include "client/queries/exports.hpp"

#include <algorithm>

#include <nlohmann/json.hpp>

#include "common/analysis/volume_table.hpp"
#include "common/base/error.hpp"
#include "common/text/csv.hpp"

namespace overfly::queries {
namespace {

using Json = nlohmann::ordered_json;

const Findings& findings_of(const Measurement& measurement) {
    if (measurement.findings()) return *measurement.findings();
    if (measurement.failure().empty())
        throw Error("{} is not measured yet.", measurement.marking.name);
    throw Error("{} cannot be measured: {}.", measurement.marking.name, measurement.failure());
}

Json positions_of(const std::vector<geo::Place>& corners) {
    Json positions = Json::array();
    for (const geo::Place& corner : corners) positions.push_back({corner.east, corner.north});
    return positions;
}

Json geometry_of(const Marking& marking) {
    if (marking.kind == Marking::Kind::viewshed)
        return {{"type", "Point"}, {"coordinates", positions_of(marking.rings[0])[0]}};
    if (marking.kind != Marking::Kind::area)
        return {{"type", "LineString"}, {"coordinates", positions_of(marking.rings[0])}};
    Json rings = Json::array();
    for (std::vector<geo::Place> ring : marking.rings) {
        if (ring.size() < 3) continue;
        ring.push_back(ring.front());
        // An outline runs anticlockwise, and a hole clockwise.
        double area = 0;
        for (std::size_t i = 1; i < ring.size(); ++i)
            area += (ring[i - 1].east - ring[i].east) *
                    (ring[i - 1].north + ring[i].north - 2 * ring[0].north);
        if ((area > 0) != rings.empty()) std::ranges::reverse(ring);
        rings.push_back(positions_of(ring));
    }
    return {{"type", "Polygon"}, {"coordinates", std::move(rings)}};
}

Json properties_of(const Marking& marking, const Findings& findings) {
    Json properties{{"name", marking.name}};
    if (!findings.layer.empty()) properties["layer"] = findings.layer;
    if (findings.profile) {
        const navigation::Profile::Totals totals = findings.profile->totals();
        properties["length_m"] = totals.map_m;
        properties["bearing_deg"] = totals.bearing_deg;
        properties["void_m"] = totals.without_heights_m;
        if (totals.lowest_m <= totals.highest_m) {
            properties.update({{"ground_length_m", totals.ground_m},
                               {"climb_m", totals.climb_m},
                               {"descent_m", totals.descent_m},
                               {"lowest_m", totals.lowest_m},
                               {"highest_m", totals.highest_m}});
        }
    }
    if (const std::optional<analysis::Volume>& volume = findings.volume) {
        const auto sum = [&](double value) {
            return volume->void_share() < 1 ? Json(value) : Json();
        };
        properties.update(
            {{"base", std::array<Json, 4>{"rim", "lowest", marking.base_height_m,
                                          findings.base_layer}[static_cast<int>(marking.base)]},
             {"area_m2", volume->area_m2},
             {"surface_m2", sum(volume->surface_m2)},
             {"above_m3", sum(volume->above_m3)},
             {"below_m3", sum(volume->below_m3)},
             {"void_share", volume->void_share()}});
    }
    if (findings.sight || marking.kind == Marking::Kind::viewshed)
        properties.update({{"eye_m", marking.eye_m}, {"target_m", marking.target_m}});
    if (findings.sight) properties["seen"] = findings.sight->shortfall_m <= 0;
    if (marking.kind == Marking::Kind::viewshed)
        properties.update({{"radius_m", marking.radius_m}, {"seen_share", findings.seen_share}});
    return properties;
}

}  // namespace

std::string measurements_geojson(const Measurements& measurements) {
    std::string features;
    for (const Measurement& measurement : measurements.all()) {
        if (!measurement.is_drawn()) continue;
        const Json feature{
            {"type", "Feature"},
            {"properties", properties_of(measurement.marking, findings_of(measurement))},
            {"geometry", geometry_of(measurement.marking)}};
        features += features.empty() ? "\n" : ",\n";
        features += feature.dump(-1, ' ', false, Json::error_handler_t::replace);
    }
    if (features.empty()) throw Error("Nothing is measured yet.");
    return fmt::format("{{\"type\": \"FeatureCollection\", \"features\": [{}\n]}}\n", features);
}

std::string profile_csv(const Measurement& line, const geo::World& world, navigation::Units units) {
    const Findings& findings = findings_of(line);
    if (!findings.profile) throw Error("Select a line first.");
    const navigation::Unit unit = navigation::length_unit(units);
    std::string csv =
        fmt::format("{0}name,distance_{1},{2},height_{1}\r\n", text::csv_start, unit.symbol,
                    world.flat() ? "east_m,north_m" : "longitude,latitude");
    const std::string name = text::csv_text(line.marking.name);
    const int decimals = world.flat() ? 3 : 8;
    for (const navigation::Profile::Sample& sample : findings.profile->samples()) {
        csv += fmt::format(
            "{},{:.3f},{:.{}f},{:.{}f},{}\r\n", name, sample.along_m * unit.per_m,
            sample.place.east, decimals, sample.place.north, decimals,
            sample.has_height() ? fmt::format("{:.3f}", sample.place.height_m * unit.per_m) : "");
    }
    return csv;
}

std::string areas_csv(const Measurements& measurements, navigation::Units units) {
    std::vector<analysis::NamedVolume> rows;
    for (const Measurement& measurement : measurements.all()) {
        if (measurement.is_drawn() && measurement.marking.kind == Marking::Kind::area)
            rows.push_back({measurement.marking.name, *findings_of(measurement).volume});
    }
    if (rows.empty()) throw Error("No area is measured yet.");
    return volumes_csv(rows, units == navigation::Units::us);
}

}  // namespace overfly::queries
