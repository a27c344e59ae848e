#include "client/tracks/reading.hpp"

#include <random>

#include <gmock/gmock.h>

#include "common/base/error.hpp"
#include "testing/support/process.hpp"

namespace overfly::tracks {
namespace {

using ::testing::HasSubstr;
using Tracks = std::vector<Track>;

const geo::World earth(/*flat=*/false);
const geo::World plane(/*flat=*/true);

const std::string watch = R"(<?xml version="1.0" encoding="UTF-8"?>
<gpx version="1.1" creator="A watch" xmlns="http://www.topografix.com/GPX/1/1" xmlns:ns3="urn:x">
  <metadata><name>Not a track</name><bounds minlat="1" minlon="1" maxlat="2" maxlon="2"/></metadata>
  <wpt lat="46.97" lon="9.82"><ele>1420</ele><name>Hütte &amp; Café</name></wpt>
  <trk>
    <name><![CDATA[Über den
        Grat]]></name>
    <extensions><ns3:name>Not its name</ns3:name></extensions>
    <trkseg>
      <trkpt lat="46.96" lon="9.81"><ele>1400.5</ele><time>2024-06-21T06:00:00Z</time>
        <extensions><ns3:TrackPointExtension><ns3:hr>98</ns3:hr></ns3:TrackPointExtension></extensions>
      </trkpt>
      <trkpt lon='9.815' lat=' 46.965 '><ele/></trkpt>
    </trkseg>
    <trkseg/>
    <!-- <trkseg><trkpt lat="0" lon="0"/></trkseg> -->
    <trkseg><trkpt lat="+46.97" lon="982e-2"/><trkpt lat="46,98" lon="9,83"/></trkseg>
  </trk>
</gpx>
)";
const Tracks watch_tracks{
    {"Hütte & Café", {{{9.82, 46.97, 1420}}}},
    {"Über den Grat", {{{9.81, 46.96, 1400.5}, {9.815, 46.965}}, {{9.82, 46.97}, {9.83, 46.98}}}}};

const std::string editor = R"({"type": "FeatureCollection", "name": "layer", "bbox": [0, 0, 9, 9],
"features": [
{"type": "Feature", "properties": {"name": "Böschung \"NaN\" ]}", "grade": NaN},
 "geometry": {"type": "LineString", "coordinates": [[1, 2, 30, 1718949600], [3.5, 4, null]]}},
{"type": "Feature", "properties": null, "geometry": null},
{"geometry": {"coordinates": [], "type": "Point"}, "type": "Feature"},
{"type": "Feature", "properties": {"Name": 7}, "geometry": {"type": "GeometryCollection",
 "geometries": [{"type": "MultiPoint", "coordinates": [[1, 1], [2, 2]]},
  {"type": "MultiLineString", "coordinates": [[[179, 0], [181, 0]], []]},
  {"type": "MultiPolygon", "coordinates": [[[[0, 0], [4, 0], [0, 4], [0, 0]], [[1, 1], [1, 2], [2, 1]]]]}]}}
]})";
const Tracks editor_tracks{
    {"Böschung \"NaN\" ]}", {{{1, 2, 30}, {3.5, 4}}}, {}, {{"name", "Böschung \"NaN\" ]}"}}},
    {"7",
     {{{1, 1}},
      {{2, 2}},
      {{179, 0}, {-179, 0}},
      {{0, 0}, {4, 0}, {0, 4}, {0, 0}},
      {{1, 1}, {1, 2}, {2, 1}, {1, 1}}},
     {{3, 2}},
     {{"Name", "7"}}}};

std::string complaint(std::string_view bytes, geo::World world = earth) {
    try {
        parse_tracks(bytes, world);
    } catch (const Error& error) {
        return error.what();
    }
    return "none";
}

std::string replaced(std::string text, const std::string& from, const std::string& to) {
    for (std::size_t at = 0; (at = text.find(from, at)) != text.npos; at += to.size())
        text.replace(at, from.size(), to);
    return text;
}

TEST(Reading, GivesTheSameTracksHoweverTheTextIsSaved) {
    const testing::TemporaryFolder folder;
    for (const auto& [text, tracks] : {std::pair{watch, watch_tracks}, {editor, editor_tracks}}) {
        testing::write_file(folder / "file", text);
        EXPECT_EQ(read_tracks(folder / "file", earth), tracks);
        for (const char* encoding : {"UTF-16", "UTF-16BE", "UTF-32", "LATIN1"}) {
            const std::string saved =
                testing::run_checked({"iconv", "-f", "UTF-8", "-t", encoding, folder / "file"}).out;
            EXPECT_EQ(parse_tracks(saved, earth), tracks) << encoding;
        }
        for (const std::string& saved :
             {"\xEF\xBB\xBF" + text, replaced(text, "\n", "\r\n"), replaced(text, "\n", "\r"),
              "\n\n  " + text, text + std::string(100, '\0')}) {
            EXPECT_EQ(parse_tracks(saved, earth), tracks);
        }
    }
}

TEST(Reading, TakesOldGpxWithPrefixesAndThePlannedRoadOfARoute) {
    const std::string route = R"(<g:gpx version="1.0" xmlns:g="http://www.topografix.com/GPX/1/0">
<g:rte><g:name>Tour</g:name>
<g:rtept lat="1" lon="2"><g:name>Start</g:name><g:extensions><gpxx:RoutePointExtension>
  <gpxx:rpt lat="1.5" lon="2.25"/></gpxx:RoutePointExtension></g:extensions></g:rtept>
<g:rtept lat="2" lon="3"/></g:rte>
<g:trk><g:trkpt lat="-5" lon="-6"/><g:trkpt lat="-7" lon="-8"/></g:trk></g:gpx>)";
    EXPECT_EQ(parse_tracks(route, earth),
              (Tracks{{"Tour", {{{2, 1}, {2.25, 1.5}, {3, 2}}}}, {"", {{{-6, -5}, {-8, -7}}}}}));
}

TEST(Reading, TakesBareGeometriesAndSequences) {
    const std::string point = R"({"type":"Point","coordinates":[1,2]})";
    const std::string feature = R"({"type":"Feature","geometry":)" + point + "}";
    const Track track{"", {{{1, 2}}}};
    EXPECT_EQ(parse_tracks(point, earth), Tracks{track});
    for (const char* form : {"{0}\n{1}\n", "\x1e{0}\n\x1e{0}", "[{0},{0}]"}) {
        const std::string text = fmt::format(fmt::runtime(form), feature, point);
        EXPECT_EQ(parse_tracks(text, earth), (Tracks{track, track})) << text;
    }
}

TEST(Reading, FollowsTheCrsThatOgr2ogrNames) {
    const testing::TemporaryFolder folder;
    testing::write_file(folder / "in.json",
                        R"({"type":"LineString","coordinates":[[9.81,46.96],[9.83,46.98]]})");
    // Among them are systems that put north first, a compound one, and another datum.
    for (const std::string crs : {"EPSG:2056+5728", "EPSG:3035", "EPSG:4258"}) {
        const std::string text = testing::run_checked({"ogr2ogr", "-f", "GeoJSON", "-t_srs", crs,
                                                       "/vsistdout/", folder / "in.json"})
                                     .out;
        ASSERT_THAT(text, HasSubstr("\"crs\""));
        const Point last = parse_tracks(text, earth).at(0).paths.at(0).at(1);
        EXPECT_NEAR(last.east, 9.83, 1e-6) << crs;
        EXPECT_NEAR(last.north, 46.98, 1e-6) << crs;
    }
    const auto with = [](const std::string& crs, const char* position) {
        return parse_tracks(
                   R"({"type":"Point","crs":)" + crs + R"(,"coordinates":)" + position + "}", earth)
            .at(0)
            .paths.at(0)
            .at(0);
    };
    const auto named = [](const std::string& name) {
        return R"({"type":"name","properties":{"name":")" + name + "\"}}";
    };
    for (const std::string& crs : {named("EPSG:32632"), named("urn:ogc:def:crs:EPSG:6.6:32632"),
                                   named("http://www.opengis.net/def/crs/EPSG/0/32632"),
                                   std::string(R"({"type":"EPSG","properties":{"code":32632}})")}) {
        EXPECT_NEAR(with(crs, "[500000,0]").east, 9, 1e-9) << crs;
    }
    for (const char* name : {"urn:ogc:def:crs:OGC:1.3:CRS84", "urn:ogc:def:crs:EPSG::4326"})
        EXPECT_NEAR(with(named(name), "[120,30]").east, 120, 1e-9) << name;
}

TEST(Reading, TakesMetresAsTheyAreOnlyInAFlatWorld) {
    const std::string line = R"({"type":"LineString","coordinates":[[500,-700],[900,-20]]})";
    EXPECT_EQ(parse_tracks(line, plane), (Tracks{{"", {{{500, -700}, {900, -20}}}}}));
    EXPECT_THAT(complaint(line), HasSubstr("at /coordinates/0: 500, -700 is no longitude"));
    EXPECT_THAT(complaint(watch, plane), HasSubstr("no coordinate system"));
}

TEST(Reading, NamesTheCauseAndThePlaceOfEachFault) {
    for (const auto& [text, cause] : std::vector<std::pair<std::string, std::string>>{
             {" \n", "empty"},
             {"PK\3\4", "neither GPX nor GeoJSON"},
             {"<kml/>", "\"kml\", not GPX"},
             {"<gpx><trk><trkseg/></trk></gpx>", "no lines and no points"},
             {watch.substr(0, 700), "cut short"},
             {replaced(watch, "</wpt>", "</trk>"), "line 4"},
             {replaced(watch, "lat=\"46.96\"", ""), "line 10, column 7: <trkpt> has no lat"},
             {replaced(watch, "46.96\"", "46°57'\""), "line 10, column 7: lat is \"46°57'\""},
             {replaced(watch, "46.96\"", "nan\""), "not a number"},
             {replaced(watch, "46.96\"", "146.96\""), "not on Earth"},
             {editor.substr(0, 300), "cut short"},
             {replaced(editor, "null},", "null,},"), "line 5, column 58"},
             {replaced(editor, "[3.5, 4,", "[\"3.5\", 4,"), "/features/0/geometry/coordinates/1"},
             {replaced(editor, "3.5", "1e999"), "too large"},
             {replaced(editor, "MultiPoint", "Circle"), "geometries/0: \"Circle\" is no type"},
             {editor + "\n{\"type\": \"Point\"}", "line 12, column 1: at /coordinates"},
             {R"({"type":"Topology"})", "ogr2ogr"},
             {R"({"type":"Point","crs":"EPSG:99999"})", "\"EPSG:99999\""},
             {R"({"type":"Point","crs":"+init=file:1"})", "knows no map coordinate system"},
             {std::string(100'000, '['), "nested"}}) {
        EXPECT_THAT(complaint(text), HasSubstr(cause));
    }
    const testing::TemporaryFolder folder;
    testing::write_file(folder / "walk.GPX", "<gpx>");
    EXPECT_TRUE(named_like_tracks(folder / "walk.GPX"));
    EXPECT_FALSE(named_like_tracks("valley.overfly"));
    EXPECT_THAT([&] { read_tracks(folder / "walk.GPX", earth); },
                ::testing::ThrowsMessage<Error>(HasSubstr("walk.GPX: line 1")));
}

TEST(Reading, GivesSoundTracksOrAnErrorForAnyDamage) {
    std::mt19937 random(1);
    int sound = 0;
    for (int round = 0; round < 4000; ++round) {
        std::string text = round % 2 ? watch : editor;
        for (unsigned edits = 1 + random() % 3; edits > 0; --edits) {
            const std::size_t at = random() % text.size();
            text.replace(at, random() % 4,
                         round % 3 ? text.substr(random() % text.size(), random() % 6)
                                   : std::string(1, static_cast<char>(random())));
        }
        if (complaint(text) != "none") continue;
        ++sound;
        for (const Track& track : parse_tracks(text, earth)) {
            for (const Path& path : track.paths) {
                ASSERT_FALSE(path.empty());
                for (const Point& point : path)
                    ASSERT_TRUE(std::abs(point.east) <= 180 && std::abs(point.north) <= 90);
            }
        }
    }
    EXPECT_GT(sound, 400);
    EXPECT_LT(sound, 3600);
}

}  // namespace
}  // namespace overfly::tracks
