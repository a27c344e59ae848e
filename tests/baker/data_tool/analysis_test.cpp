// Volumes and viewsheds, against ground whose answers are known.

#include <numbers>
#include <random>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "common/analysis/polygon.hpp"
#include "tests/baker/data_tool/workbench.hpp"

namespace overfly::baker {
namespace {

using Json = nlohmann::json;
constexpr double half_turn = std::numbers::pi;

/// A CRS around one place, and the true metres in one of its units there.
struct Locale {
    const char* crs;
    Point origin;
    Point unit_m;
};

Point metres_a_radian(double lat_deg) {
    const double squeeze = 1 - 0.00669437999 * std::pow(std::sin(lat_deg * half_turn / 180), 2);
    return {6378137 / std::sqrt(squeeze) * std::cos(lat_deg * half_turn / 180),
            6335439.327 / std::pow(squeeze, 1.5)};
}

const std::array locales{
    Locale{"EPSG:32632", utm_corner, {1 / 0.9996, 1 / 0.9996}},
    Locale{"EPSG:3857",
           {1e6, 8399737.89},
           {metres_a_radian(60).x / 6378137, metres_a_radian(60).y / 6378137 / 2}},
    Locale{"EPSG:4326", {179.9995, 47}, metres_a_radian(47) * (half_turn / 180)},
    Locale{"EPSG:2263", {984'250, 210'000}, {0.3048006, 0.3048006}}};

class Analyses : public Workbench {
protected:
    using Ground = std::function<double(Point)>;

    /// A square around the locale's origin. `ground` takes true metres east and north of that.
    std::string write_ground(const std::string& name, const Ground& ground, double pixel_m = 0.5,
                             int side = 300) {
        TestRaster raster = TestRaster::heights(side, side, [](int, int) { return 0; });
        const double pixel = pixel_m / locale.unit_m.y;
        raster.crs = locale.crs;
        raster.transform = north_up(locale.origin + Point{-pixel, pixel} * (side / 2.0), pixel);
        raster.paint([&](Point place) {
            const Point offset = place - locale.origin;
            return ground({offset.x * locale.unit_m.x, offset.y * locale.unit_m.y});
        });
        return write(name, raster);
    }
    void bake_ground(const Ground& ground, double pixel_m = 0.5, int side = 300) {
        bake({"--dem", write_ground("dem.tif", ground, pixel_m, side), "--dem-unit", "m",
              "--fill-voids", "0"});
    }

    Json ring(const std::vector<Point>& corners_m) const {
        Json list;
        for (const Point corner : corners_m) {
            list.push_back({locale.origin.x + corner.x / locale.unit_m.x,
                            locale.origin.y + corner.y / locale.unit_m.y});
        }
        list.push_back(Json(list[0]));
        return list;
    }
    Json square(double half_m) const {
        return ring({{-half_m, -half_m}, {half_m, -half_m}, {half_m, half_m}, {-half_m, half_m}});
    }
    std::string write_polygon(const std::vector<Json>& rings, const std::string& name = "pile") {
        const Json feature{{"type", "Feature"},
                           {"properties", {{"Name", name}}},
                           {"geometry", {{"type", "Polygon"}, {"coordinates", rings}}}};
        const Json file{{"type", "FeatureCollection"},
                        {"crs", {{"type", "name"}, {"properties", {{"name", locale.crs}}}}},
                        {"features", Json::array({feature})}};
        testing::write_file(folder / "area.geojson", file.dump());
        return folder / "area.geojson";
    }
    Json measure(const std::string& polygons, const std::string& base = "rim") const {
        const Outcome outcome = run({"volume", out, "--area", polygons, "--base", base, "--json"});
        EXPECT_EQ(outcome.exit_code, 0) << outcome.err;
        return Json::parse(outcome.out)["areas"][0];
    }

    static auto near_to(double value) { return ::testing::DoubleNear(value, 0.002 * value); }
    static double cone_m(Point place) { return std::max(0.0, 10 - place.length() / 3); }
    static constexpr double cone_m3 = half_turn * 30 * 30 * 10 / 3;

    Locale locale = locales[0];
};

TEST_F(Analyses, AConeAWedgeAndAPitOnASlopeHaveTheirTrueVolumesInAnyCrs) {
    for (const Locale& each : locales) {
        SCOPED_TRACE(each.crs);
        locale = each;
        const std::string polygon = write_polygon({square(40)});
        bake_ground([](Point place) { return 100 + cone_m(place); });
        for (const char* base : {"rim", "lowest", "100"}) {
            const Json cone = measure(polygon, base);
            EXPECT_THAT(cone["above_m3"].get<double>(), near_to(cone_m3));
            EXPECT_NEAR(cone["area_m2"], 6400, 1);
            EXPECT_NEAR(cone["surface_m2"], 6400 + half_turn * 30 * (std::hypot(30, 10) - 30), 5);
            EXPECT_EQ(cone["void_share"], 0);
        }
        bake_ground([](Point place) { return 100 + 0.2 * place.x; });
        EXPECT_THAT(measure(polygon, "lowest")["above_m3"].get<double>(), near_to(6400 * 8));
        EXPECT_THAT(measure(polygon, "100")["below_m3"].get<double>(), near_to(3200 * 4));

        bake_ground(
            [](Point place) { return 100 + 0.2 * place.x - 0.1 * place.y - cone_m(place); });
        const Json pit = measure(polygon);
        EXPECT_THAT(pit["below_m3"].get<double>(), near_to(cone_m3));
        EXPECT_LT(pit["above_m3"], 0.002 * cone_m3);
    }
}

TEST_F(Analyses, TheBaseFollowsARimThatIsNoPlane) {
    bake_ground([](Point place) { return 100 + place.x * place.y / 400; });
    const Json saddle = measure(write_polygon({square(40)}));
    const double above_a_plane_m3 = 2 * 800 * 800 / 400.0;
    EXPECT_LT(saddle["above_m3"], above_a_plane_m3 / 5);
}

TEST_F(Analyses, HolesAndVoidsCountForNothingAndVoidsAreReported) {
    bake_ground([](Point place) { return place.x > 20 ? void_m : 110; });
    const Json part = measure(write_polygon({square(40), square(10)}), "100");
    EXPECT_NEAR(part["area_m2"], 6000, 1);
    EXPECT_NEAR(part["void_share"], 1600 / 6000.0, 0.001);
    EXPECT_THAT(part["above_m3"].get<double>(), near_to(44'000));
    EXPECT_EQ(part["below_m3"], 0);
    EXPECT_THAT(succeed({"volume", out, "--area", folder / "area.geojson"}),
                HasSubstr("no heights along 37."));

    const Json none = measure(write_polygon({ring({{30, 0}, {50, 0}, {50, 20}})}), "100");
    EXPECT_EQ(none["void_share"], 1);
    EXPECT_TRUE(none["above_m3"].is_null());
    EXPECT_NEAR(measure(write_polygon({square(500)}), "100")["void_share"], 1 - 150 * 95 / 1e6,
                1e-4);
}

TEST_F(Analyses, ASurveyAndItsLandscapeEachCountOnce) {
    bake({"--dem",
          write_ground(
              "region.tif", [](Point) { return 100; }, 30),
          write_ground("survey.tif", [](Point place) { return 100 + cone_m(place); })});
    const Json all =
        measure(write_polygon({ring({{-3000, -2000}, {3100, -1000}, {0, 3500}})}), "100");
    EXPECT_EQ(all["void_share"], 0);
    EXPECT_NEAR(all["area_m2"], (6100 * 5500 - 3000 * 1000) / 2.0, 10);
    EXPECT_THAT(all["above_m3"].get<double>(), near_to(cone_m3));
}

TEST_F(Analyses, AnotherDateOnAnotherGridGivesCutAndFill) {
    const auto slope = [](Point place) { return 100 + 0.1 * place.y; };
    bake({"--dem",
          write_ground(
              "old.tif",
              [&](Point place) {
                  return slope(place) + cone_m(place + Point{32, 0});
              },
              0.7, 400),
          "--resolution", "0.4"});
    const std::string before = folder / "before.overfly";
    std::filesystem::rename(out, before);
    bake_ground([&](Point place) { return slope(place) + cone_m(place - Point{32, 0}) / 2; });
    const Json change = measure(write_polygon({square(70)}), before);
    EXPECT_NEAR(change["below_m3"], cone_m3, 0.005 * cone_m3);
    EXPECT_NEAR(change["above_m3"], cone_m3 / 2, 0.005 * cone_m3);

    succeed({"difference", out, "--base", before, "--offset=-2", "-o", folder / "change.tif"});
    const TestRaster map = TestRaster::read(folder / "change.tif");
    double worst_m = 0;
    int count = 0;
    map.for_each_pixel([&](int x, int y) {
        const Point place = (map.place_of(x, y) - utm_corner) * locale.unit_m.x;
        const double due_m = cone_m(place - Point{32, 0}) / 2 - cone_m(place + Point{32, 0}) - 2;
        if (map.valid(x, y)) worst_m = std::max(worst_m, std::abs(map.bands[0].at(x, y) - due_m));
        count += map.valid(x, y) ? 1 : 0;
    });
    EXPECT_EQ(count, 300 * 300);
    EXPECT_LT(worst_m, 0.2);

    locale = locales[3];
    bake_ground(slope);
    EXPECT_THAT(refusal({"difference", out, "--base", before, "-o", folder / "none.tif"}),
                ::testing::HasSubstr("do not overlap"));
}

TEST_F(Analyses, ATableOfVolumesKeepsANameThatLooksLikeAFormulaOrADateAsText) {
    bake_ground([](Point place) { return 100 + cone_m(place); });
    for (const char* name : {"=A1", "1-2"}) {
        const Outcome outcome =
            run({"volume", out, "--area", write_polygon({square(40)}, name), "--csv"});
        EXPECT_THAT(outcome.out, ::testing::ContainsRegex(fmt::format(
                                     "void_share\r\n\"'{}\",[0-9.]+,[0-9.]+,942[0-9]\\.", name)));
    }
}

TEST_F(Analyses, PolygonsComeInAnyFormatAndKeepTheirNames) {
    bake_ground([](Point place) { return 100 + cone_m(place); });
    const std::string name = "Süd \"1\" {}";
    const std::string source = write_polygon({square(40)}, name);
    for (const std::string file : {"a.kml", "a.gpkg", "a.shp", "a.dxf"}) {
        Arguments command{"ogr2ogr", folder / file, source};
        if (file == "a.gpkg") command = command + Arguments{"-t_srs", "EPSG:2056"};
        testing::run_checked(command);
        const Json area = measure(folder / file);
        EXPECT_THAT(area["above_m3"].get<double>(), near_to(cone_m3)) << file;
        EXPECT_TRUE(area["name"] == name || file == "a.dxf") << area["name"];
    }
    const Json crossed =
        measure(write_polygon({ring({{-40, -40}, {40, 40}, {40, -40}, {-40, 40}})}), "100");
    EXPECT_THAT(crossed["above_m3"].get<double>(), near_to(cone_m3 / 2));
}

TEST_F(Analyses, UntidyOutlinesCoverTheGroundThatTheyShow) {
    locale.origin = {500'000, 5'000'000};
    bake_ground([](Point) { return 100; });
    const auto box = [](int west, int south, int side, const char* first = "",
                        const char* last = "") {
        const int x = 500'000 + west;
        const int y = 5'000'000 + south;
        return fmt::format("({0} {1}{4},{2} {1}{4},{2} {3}{4},{0} {3}{4},{0} {1}{5})", x, y,
                           x + side, y + side, first, last);
    };
    for (const auto& [text, area] : std::vector<std::pair<std::string, double>>{
             {"POLYGON(" + box(0, 0, 40) + "," + box(30, 10, 20) + ")", 1400},
             {"POLYGON(" + box(0, 0, 40) + "," + box(50, 0, 10) + ")", 1600},
             {"MULTIPOLYGON((" + box(0, 0, 40) + "),(" + box(20, 20, 40) + "))", 2800},
             {"MULTILINESTRING(" + box(0, 0, 40) + "," + box(10, 10, 10) + ")", 1600},
             {"LINESTRING Z" + box(0, 0, 40, " 100", " 100.02"), 1600}}) {
        testing::write_file(folder / "a.csv", "name,WKT\na,\"" + text + "\"\n");
        EXPECT_NEAR(measure(folder / "a.csv")["area_m2"], area / 0.9996 / 0.9996, 0.01) << text;
    }
}

TEST_F(Analyses, AreasAreTrueOnACoarseGridNearThePoleAndAcross180Degrees) {
    TestRaster north = TestRaster::heights(200, 200, [](int, int) { return 1; });
    north.crs = "EPSG:4326";
    north.transform = north_up({130, 90}, 0.5);
    bake({"--dem", write("dem.tif", north)});
    // From the equator, for each radian of longitude.
    const auto zone_m2 = [](double lat_deg) {
        constexpr double e = 0.0818191908426;
        const double sine = std::sin(lat_deg * half_turn / 180);
        return 6356752.314 * 6356752.314 / 2 *
               (sine / (1 - e * e * sine * sine) + std::atanh(e * sine) / e);
    };
    for (const auto& [south, top] : {std::pair{0, 10}, {80, 90}}) {
        testing::write_file(
            folder / "a.geojson",
            fmt::format(
                R"({{"type":"Polygon","coordinates":[[[170,{0}],[-170,{0}],[-170,{1}],[170,{1}],[170,{0}]]]}})",
                south, top));
        const double area_m2 = (zone_m2(top) - zone_m2(south)) * 20 * half_turn / 180;
        EXPECT_THAT(measure(folder / "a.geojson", "0")["above_m3"].get<double>(), near_to(area_m2));
    }
}

TEST_F(Analyses, NoVoidLetsSightThroughAWall) {
    locale = {"EPSG:4326", {9, 47}, metres_a_radian(47) * (half_turn / 180)};
    bake_ground(
        [](Point place) {
            const bool is_void = place.y > 1 && (place.y < 2 || place.y > 30);
            return is_void ? void_m : std::abs(place.x - 20) < 2 ? 30 : 0;
        },
        1, 100);
    succeed({"viewshed", out, "--from", "9,47.000005", "-o", folder / "v.tif"});
    const TestRaster seen = TestRaster::read(folder / "v.tif");
    const TestRaster behind = seen.cropped({90, 0, seen.width(), seen.height()});
    EXPECT_EQ(std::ranges::count(behind.bands[0].values(), 1), 0);
    EXPECT_GT(std::ranges::count(behind.bands[0].values(), 0), 500);
}

TEST_F(Analyses, SayWhatIsWrongWithTheirInput) {
    bake_ground([](Point) { return 100; });
    const std::string polygon = write_polygon({square(40)});
    EXPECT_THAT(refusal({"volume", out, "--area", polygon, "--base", "floor"}),
                HasSubstr("rim, lowest"));
    EXPECT_THAT(refusal({"volume", out, "--area", folder / "dem.tif"}),
                HasSubstr("as a vector file"));
    EXPECT_THAT(refusal({"viewshed", out, "--from", "46.95,9", "-o", folder / "v.tif"}),
                HasSubstr("longitude comes first"));
    EXPECT_THAT(refusal({"viewshed", out, "--from", "9,46.9535", "-o", out}),
                HasSubstr("is a dataset"));
    testing::run_checked({"ogr2ogr", folder / "cut.shp", polygon});
    std::filesystem::resize_file(folder / "cut.shp", 150);
    EXPECT_THAT(refusal({"volume", out, "--area", folder / "cut.shp"}), HasSubstr("is damaged"));
    write_polygon({ring({{900, 0}, {950, 0}, {950, 50}})});
    EXPECT_THAT(refusal({"volume", out, "--area", polygon}), HasSubstr("misses the heights"));
    bake({"--imagery", write("photo.tif", TestRaster::photo(64, 64))});
    EXPECT_THAT(refusal({"volume", out, "--area", polygon}), HasSubstr("has no heights"));
}

TEST_F(Analyses, TheSeaIsSeenUpToItsHorizonAndAWallHidesWhatLiesBehindIt) {
    locale = {"EPSG:4326", {9, 47}, metres_a_radian(47) * (half_turn / 180)};
    const auto is_wall = [](Point place) {
        return std::abs(place.x - 3000) < 150 && std::abs(place.y) < 1000;
    };
    bake_ground(
        [&](Point place) {
            return is_wall(place) ? 30 : place.length() < 300 && place.y > 150 ? void_m : 0;
        },
        100, 600);
    succeed({"viewshed", out, "--from", "9,47", "--eye", "10", "--radius", "18000", "-o",
             folder / "v.tif"});
    const TestRaster seen = TestRaster::read(folder / "v.tif");
    const double horizon_m = std::sqrt(2 * 6'371'000 * 10 * 7 / 6.0);
    std::array<int, 3> counts{};
    seen.for_each_pixel([&](int x, int y) {
        const Point offset = seen.place_of(x, y) - locale.origin;
        const Point place{offset.x * locale.unit_m.x, offset.y * locale.unit_m.y};
        const double distance_m = place.length();
        const float value = seen.bands[0].at(x, y);
        const auto expect = [&](bool applies, int kind, float wanted) {
            if (!applies) return;
            ++counts.at(kind);
            ASSERT_EQ(value, wanted) << place.x << " " << place.y;
        };
        const bool is_behind = place.x > 3300 && std::abs(place.y) < place.x / 4;
        const bool is_clear = place.x < 2700 || std::abs(place.y) > place.x * 0.6;
        expect(is_clear && distance_m > 400 && distance_m < 0.95 * horizon_m, 0, 1);
        expect(distance_m < 17'800 && (is_behind || distance_m > 1.05 * horizon_m), 1, 0);
        expect(distance_m > 18'200 || (distance_m < 300 && place.y > 150), 2, 255);
    });
    EXPECT_THAT(counts, ::testing::Each(::testing::Gt(1000)));
}

TEST(PolygonCoverage, AddsUpToTheAreaHoweverThePlaneIsCut) {
    std::mt19937 random(3);
    std::uniform_real_distribution<double> share(0, 1);
    for (int round = 0; round < 200; ++round) {
        analysis::Polygon polygon{{{}, {}}};
        const double turn = round % 2 == 0 ? 2 * half_turn / 9 : -2 * half_turn / 9;
        for (int i = 0; i < 18; ++i) {
            const double radius = i < 9 ? 8 + 11 * share(random) : 1 + 4 * share(random);
            const Point corner =
                Point{20, 20} + Point{std::cos(i * turn), std::sin(i * turn)} * radius;
            polygon.rings[i / 9].push_back(
                round % 3 == 0 && i < 9
                    ? Point{std::round(corner.x) + 0.5, std::round(corner.y) + 0.5}
                    : corner);
        }
        const Point cut{40 * share(random), 40 * share(random)};
        double area = 0;
        for (const Box clip : {Box{{0, 0}, cut}, Box{cut, {41, 41}}, Box{{cut.x, 0}, {41, cut.y}},
                               Box{{0, cut.y}, {cut.x, 41}}}) {
            const int spacing = 1 << random() % 3;
            const Raster<double> cells =
                coverage(polygon, clip, {-1, -1, 44 / spacing + 1, 44 / spacing + 1}, spacing);
            ASSERT_GT(std::ranges::min(cells.values()), -1e-9);
            ASSERT_LT(std::ranges::max(cells.values()), 1 + 1e-9);
            for (const double cell : cells.values()) area += cell * spacing * spacing;
        }
        ASSERT_NEAR(area, polygon.area(), 1e-8);
    }
}

}  // namespace
}  // namespace overfly::baker
