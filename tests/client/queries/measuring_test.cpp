#include <nlohmann/json.hpp>

#include "client/queries/exports.hpp"
#include "client/ui/tools/picture_maker.hpp"
#include "common/picture/picture_file.hpp"
#include "testing/network/server_process.hpp"
#include "tests/client/layers/landscape.hpp"

namespace overfly::testing {
namespace {

using navigation::Marking;
using navigation::Units;
using queries::Findings;
using queries::Measurements;
using ::testing::HasSubstr;
using ::testing::ThrowsMessage;
using Kind = Marking::Kind;

Measurements measured(const desktop::LayerSources& layers, const std::vector<Marking>& markings) {
    desktop::HeadlessEngine engine(layers);
    Measurements measurements(markings);
    ui::tools::measure_all(engine, measurements);
    return measurements;
}

const Findings& findings_at(const Measurements& measurements, int index) {
    const queries::Measurement& measurement = *std::next(measurements.all().begin(), index);
    if (!measurement.findings()) throw Error("{}", measurement.failure());
    return *measurement.findings();
}

/// A roof with no CRS, whose ridge runs north at 500 m east, with slopes of 3 in 4, and a hole from
/// 200 to 300 m east and 800 to 900 m south.
class MeasuredRoof : public ::testing::Test {
protected:
    static double roof_m(int x, int y) {
        if (x >= 100 && x < 150 && y >= 400 && y < 450) return NAN;
        return 1000 - 0.75 * std::abs(2 * x + 1 - 500);
    }

    TemporaryFolder folder;
    std::string roof =
        bake(folder, {.heights_m = plane_of(500, roof_m), .flags = {"--fill-voids=0"}});
    Marking over_hole{.rings = {{{100, -850}, {400, -850}}}};
};

TEST_F(MeasuredRoof, AProfileIsInTrueMetresAndSaysHowMuchOfItHasNoHeights) {
    const Measurements all = measured(
        layers_of({roof}), {{.rings = {{{100, -100}, {700, -100}, {700, -400}}}}, over_hole});
    navigation::Profile::Totals totals = findings_at(all, 0).profile.value().totals();
    EXPECT_NEAR(totals.map_m, 900, 1e-9);
    EXPECT_NEAR(totals.ground_m, 1050, 1);
    EXPECT_NEAR(totals.climb_m, 300, 1.5);
    EXPECT_NEAR(totals.descent_m, 150, 1.5);
    EXPECT_NEAR(totals.rise_m.value(), 150, 0.1);
    EXPECT_NEAR(totals.straight_m.value(), 687.39, 0.1);
    EXPECT_NEAR(totals.bearing_deg, 116.565, 0.001);
    EXPECT_EQ(totals.without_heights_m, 0);

    totals = findings_at(all, 1).profile.value().totals();
    EXPECT_NEAR(totals.without_heights_m, 100, 3);
    EXPECT_NEAR(totals.ground_m, 375, 1);
    EXPECT_NEAR(totals.lowest_m, 700, 0.1);
}

TEST_F(MeasuredRoof, TheRidgeHidesATargetUntilThatIsTallEnough) {
    // The eye is 50 m below the ridge and 200 m from it, so the line is at 1025 m over the target.
    Marking sight{.kind = Kind::sight, .rings = {{{300, -100}, {600, -100}}}, .eye_m = 100};
    Marking tall = sight;
    tall.target_m = 101;
    const Measurements all = measured(layers_of({roof}), {sight, tall});
    const queries::Sight& low = findings_at(all, 0).sight.value();
    EXPECT_NEAR(low.shortfall_m, 100, 1.5);
    EXPECT_NEAR(static_cast<double>(std::ranges::count(low.is_seen, true)) /
                    static_cast<double>(low.is_seen.size()),
                2.0 / 3, 0.01);
    EXPECT_EQ(summary_of(all.all().front(), Units::metric), "hidden");
    EXPECT_EQ(summary_of(all.all().back(), Units::metric), "seen");
}

TEST_F(MeasuredRoof, WhatCannotBeMeasuredSaysWhy) {
    const auto area = [](std::vector<std::vector<geo::Place>> rings, Marking::Base base = {}) {
        return Marking{.kind = Kind::area, .rings = std::move(rings), .base = base};
    };
    const std::vector<geo::Place> triangle{{100, -100}, {200, -100}, {200, -200}};
    for (const auto& [marking, why] :
         {std::pair{area({{{100, -100}, {200, -200}, {200, -100}, {100, -230}}}), "crosses itself"},
          {area({triangle, {{500, -500}, {600, -500}, {600, -600}}}), "hole lies outside"},
          {area({triangle}, Marking::Base::layer_below), "no layer below"},
          {area({{{2000, 0}, {2100, 0}, {2100, 100}}}), "no layer has heights"},
          {{.kind = Kind::sight, .rings = {{{100, -850}, {250, -850}}}}, "has no height"}}) {
        const Measurements all = measured(layers_of({roof}), {marking});
        EXPECT_THAT(all.all().front().failure(), HasSubstr(why));
        EXPECT_THAT([&] { measurements_geojson(all); },
                    ThrowsMessage<Error>(HasSubstr("cannot be measured")));
    }
}

TEST_F(MeasuredRoof, TablesKeepNamesAsTextLeaveVoidsEmptyAndTakeUsUnits) {
    over_hole.name = "=1+1";
    const Measurements all = measured(
        layers_of({roof}), {over_hole,
                            {.kind = Kind::area,
                             .name = "Süd, \"1\"",
                             .rings = {{{100, -100}, {200, -100}, {200, -200}, {100, -200}}},
                             .base = Marking::Base::height,
                             .base_height_m = 700}});
    const std::string profile = profile_csv(all.all().front(), geo::World(true), Units::us);
    EXPECT_THAT(profile, HasSubstr("name,distance_ft,east_m,north_m,height_ft\r\n"
                                   "\"'=1+1\",0.000,100.000,-850.000,2296.5"));
    EXPECT_THAT(profile, HasSubstr(",-850.000,\r\n"));
    // A wedge of 100 by 100 by 75 m.
    EXPECT_THAT(
        areas_csv(all, Units::metric),
        ::testing::ContainsRegex("\"Süd, \"\"1\"\"\",10000.000,(12500|12499).[0-9]+,(3750|3749)"));
    EXPECT_THAT(areas_csv(all, Units::us), HasSubstr(",107639.104,"));

    const nlohmann::json features = nlohmann::json::parse(measurements_geojson(all))["features"];
    EXPECT_EQ(features[0]["properties"]["name"], "=1+1");
    EXPECT_NEAR(features[0]["properties"]["length_m"], 300, 1e-9);
    EXPECT_NEAR(features[1]["properties"]["above_m3"], 375'000, 100);
    // Closed, and anticlockwise.
    EXPECT_EQ(features[1]["geometry"]["coordinates"][0],
              nlohmann::json::parse("[[100,-100],[100,-200],[200,-200],[200,-100],[100,-100]]"));
}

class MeasuredLayers : public Landscape {
protected:
    Marking pit(Marking::Base base = {}) const {
        return {.kind = Kind::area,
                .rings = {{in_survey(0.28, 0.28), in_survey(0.72, 0.3), in_survey(0.7, 0.72),
                           in_survey(0.3, 0.7)},
                          {in_survey(0.5, 0.5), in_survey(0.55, 0.5), in_survey(0.55, 0.55)}},
                .base = base,
                .base_height_m = 640};
    }
};

TEST_F(MeasuredLayers, AVolumeFromAServerIsTheCommandLinesWithEveryBase) {
    const ServerProcess server({hills, survey});
    const Measurements all =
        measured(layers_of({server.address("hills"), server.address("survey")}),
                 {pit(), pit(Marking::Base::lowest), pit(Marking::Base::height),
                  pit(Marking::Base::layer_below)});
    write_file(folder / "areas.geojson", measurements_geojson(all));
    for (int index = 0; const std::string& base : Arguments{"rim", "lowest", "640", hills}) {
        const nlohmann::json told =
            nlohmann::json::parse(run_checked({program("overfly-data"), "volume", survey, "--area",
                                               folder / "areas.geojson", "--base", base, "--json"})
                                      .out)["areas"][0];
        const analysis::Volume& volume = findings_at(all, index++).volume.value();
        const double moved_m3 = volume.above_m3 + volume.below_m3;
        EXPECT_GT(moved_m3, 100'000) << base;
        EXPECT_NEAR(volume.area_m2, told["area_m2"], 1e-5 * volume.area_m2) << base;
        EXPECT_NEAR(volume.above_m3, told["above_m3"], 1e-5 * moved_m3) << base;
        EXPECT_NEAR(volume.below_m3, told["below_m3"], 1e-5 * moved_m3) << base;
    }
}

TEST_F(MeasuredLayers, ABudgetThatLeavesHeightsOutGivesNoNumber) {
    const Measurements all = measured(layers_of({survey}, 5000), {pit()});
    EXPECT_THAT(all.all().front().failure(), HasSubstr("--max-bytes is spent"));
}

TEST_F(MeasuredLayers, AProfileAndAViewshedTakeEachHeightFromTheTopLayerThatHasIt) {
    const Marking eye{.kind = Kind::viewshed, .rings = {{in_survey(0.5, 0.5)}}, .radius_m = 1500};
    const Marking line{.rings = {{in_survey(0.5, 0.5), in_survey(3, 0.5)}}};
    desktop::LayerSources layers = layers_of({hills, survey});
    layers.stacking.choice(1).offset_m = 200;
    const Measurements both = measured(layers, {line, eye});
    const Measurements alone = measured(layers_of({hills}), {line, eye});
    const auto& samples = findings_at(both, 0).profile.value().samples();
    EXPECT_NEAR(samples.front().place.height_m, 820, 6);
    EXPECT_NEAR(samples.back().place.height_m,
                findings_at(alone, 0).profile.value().samples().back().place.height_m, 0.01);
    EXPECT_EQ(findings_at(both, 0).profile->totals().without_heights_m, 0);
    // From the floor of a pit above all hills, nothing but the pit is seen.
    // Its radius is 72 m, and the samples are those of the hills, 31 m apart.
    EXPECT_NEAR(1500 * std::sqrt(findings_at(both, 1).seen_share), 72, 31);
    EXPECT_GT(findings_at(alone, 1).seen_share, 2 * findings_at(both, 1).seen_share);

    const std::string told =
        run_checked({program("overfly-data"), "viewshed", hills, "--radius=1500", "-o",
                     folder / "seen.tif",
                     fmt::format("--from={},{}", eye.rings[0][0].east, eye.rings[0][0].north)})
            .out;
    EXPECT_THAT(told,
                HasSubstr(fmt::format(" {:.1f} % of", 100 * findings_at(alone, 1).seen_share)));
}

TEST_F(MeasuredLayers, AScreenshotOfASceneShadesItsAreasAndDrapesItsViewsheds) {
    const auto shot = [&](const Marking& marking) {
        navigation::write_scene_file(
            folder / "a.scene.json",
            {.layers = {{survey}}, .pose = above(1100), .markings = {marking}});
        const Outcome outcome = run_checked({program("overfly"), folder / "a.scene.json", "--plain",
                                             "--size=320x240", "--screenshot", folder / "a.png"});
        EXPECT_EQ(outcome.err, "");
        return picture::read_picture(folder / "a.png");
    };
    Marking raised = pit(Marking::Base::height);
    raised.base_height_m = 500;
    Image picture = shot(raised);
    EXPECT_GT(picture.at(140, 100).b, picture.at(140, 100).r);
    EXPECT_TRUE(is_red(picture.at(160, 50)));

    picture = shot({.kind = Kind::viewshed, .rings = {{in_survey(0.5, 0.5)}}, .radius_m = 150});
    EXPECT_GT(picture.at(150, 110).g, 100);
    EXPECT_LT(picture.at(160, 50).g, 60);
}

}  // namespace
}  // namespace overfly::testing
