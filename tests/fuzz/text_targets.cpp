#include <cmath>

#include "client/tracks/reading.hpp"
#include "tests/fuzz/targets.hpp"

namespace overfly::fuzz {
namespace {

void parse_track_file(ByteSpan input) {
    const std::string text(input.begin(), input.end());
    const std::vector<tracks::Track> found = tracks::parse_tracks(text, geo::World(/*flat=*/false));
    require(!found.empty(), "there is no track");
    for (const tracks::Track& track : found) {
        require(track.name.find('\n') == std::string::npos, "a name has two lines");
        for (const tracks::Path& path : track.paths) {
            require(!path.empty(), "a path has no point");
            for (const tracks::Point& point : path) {
                require(std::isfinite(point.east) && std::abs(point.north) <= 90 &&
                            std::isfinite(point.elevation_m.value_or(0)),
                        "a point is not on the Earth");
            }
        }
    }
}

std::vector<Bytes> track_files() {
    std::vector<Bytes> seeds;
    for (
        const std::string_view text : {
            R"(<?xml version="1.0" encoding="UTF-8"?><gpx><wpt lat="1,5" lon="2"/><trk><name>A</name>
<trkseg><trkpt lat="46.9" lon="9.8"><ele>1500</ele></trkpt></trkseg></trk>
<rte><rtept lat="1" lon="2"><extensions><x:rpt lat="3" lon="4"/></extensions></rtept></rte></gpx>)",
            R"({"type":"FeatureCollection","features":[{"type":"Feature","properties":{"name":"A"},
"geometry":{"type":"MultiPolygon","coordinates":[[[[9.8,46.9,1500],[9.9,47]]]]}}]})",
            R"({"type":"GeometryCollection","crs":{"type":"name","properties":{"name":"EPSG:2056"}},
"geometries":[{"type":"Point","coordinates":[2600000,1200000]}]})"})
        seeds.emplace_back(text.begin(), text.end());
    return seeds;
}

}  // namespace

std::vector<Target> text_targets() {
    return {{"tracks", parse_track_file, track_files}};
}

}  // namespace overfly::fuzz
