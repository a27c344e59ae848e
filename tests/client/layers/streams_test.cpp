#include "common/picture/difference.hpp"
#include "common/picture/picture_file.hpp"
#include "testing/network/server_process.hpp"
#include "testing/network/shaping_proxy.hpp"
#include "tests/client/layers/landscape.hpp"

namespace overfly::testing {
namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;

class LayerStreams : public Landscape {
protected:
    Outcome screenshot(Arguments arguments, const Environment& environment = {}) const {
        arguments.insert(
            arguments.begin(),
            {program("overfly"), "--plain", "--size=160x120", "--cache-dir", folder / "cache",
             "--screenshot", folder / "view.png", "--stats", folder / "stats.json"});
        return run(arguments, environment);
    }
    Image last_picture() const { return picture::read_picture(folder / "view.png"); }
};

TEST_F(LayerStreams, GroundThatIsCoveredCostsNothing) {
    const std::uint64_t alone = shoot(layers_of({survey}), above(850)).state.link.bytes_received;
    const auto shot = shoot(layers_of({hills, survey}), above(850));
    EXPECT_TRUE(shot.state.view_complete);
    EXPECT_LT(shot.state.layer(0)->link.bytes_received, 4000);
    EXPECT_LT(shot.state.layer(1)->link.bytes_received, alone * 11 / 10);
}

TEST_F(LayerStreams, OneBudgetCountsEveryServerAndGoesWhereItShowsMost) {
    Ground busy = hills_ground();
    busy.imagery = textured_imagery(1024);
    const ServerProcess first({bake(folder, busy, "busy")});
    const ServerProcess second({survey});
    std::vector<double> survey_shares;
    for (const double height_m : {1000, 6000}) {
        const Image complete =
            draw(shoot(layers_of({first.address(), second.address()}), above(height_m)));
        double last_error = HUGE_VAL;
        for (const std::uint64_t budget : {7000, 14'000, 28'000}) {
            const ShapingProxy to_first(first.port());
            const ShapingProxy to_second(second.port());
            const auto shot = shoot(layers_of({to_first.address(), to_second.address()}, budget),
                                    above(height_m));
            const std::uint64_t bytes = shot.state.link.bytes_received;
            EXPECT_EQ(bytes, to_first.bytes_to_client() + to_second.bytes_to_client());
            EXPECT_THAT(bytes, AllOf(::testing::Le(budget), ::testing::Gt(budget * 8 / 10)));
            const double error = picture::mean_squared_error(draw(shot), complete);
            EXPECT_LT(error, last_error) << budget;
            last_error = error;
            survey_shares.push_back(static_cast<double>(to_second.bytes_to_client()) /
                                    static_cast<double>(bytes));
        }
    }
    EXPECT_GT(survey_shares[2], 2 * survey_shares[5]);
}

TEST_F(LayerStreams, TheCacheHoldsEveryLayerAndOneWhoseServerIsAwayIsLeftOut) {
    ServerProcess first({hills});
    ServerProcess second({survey});
    const Arguments both{first.address("hills"), second.address("survey")};
    ASSERT_EQ(screenshot(both).exit_code, 0);
    const Image online = last_picture();
    second.stop();

    const Outcome without = screenshot(both);
    EXPECT_EQ(without.exit_code, 0);
    EXPECT_THAT(without.err, AllOf(HasSubstr("a layer is left out"), HasSubstr(both[1])));
    EXPECT_EQ(stat(folder / "stats.json", "/converged"), 0);
    EXPECT_EQ(std::ranges::count_if(last_picture().values(), is_red), 0);

    first.stop();
    ASSERT_EQ(screenshot({both[0], both[1], "--offline"}).exit_code, 0);
    EXPECT_GT(picture::psnr_db(last_picture(), online), 40);
}

TEST_F(LayerStreams, ATokenGoesOnlyToTheServerThatItIsFor) {
    write_file(folder / "token", "a-long-enough-secret\n");
    const ServerProcess open({hills});
    const ServerProcess closed({survey, "--token-file", folder / "token"});
    const Arguments both{open.address("hills"), closed.address("survey")};
    EXPECT_THAT(screenshot({both[0], both[1], "--token-file", folder / "token"}).err,
                HasSubstr("say which of the 2 servers"));
    const Outcome unsent = screenshot(both, {"OVERFLY_TOKEN=a-long-enough-secret"});
    EXPECT_EQ(unsent.exit_code, 1);
    EXPECT_THAT(unsent.err, HasSubstr("is not sent"));
    const Outcome named =
        screenshot({both[0], both[1], "--token-file", closed.address() + "=" + folder / "token"});
    EXPECT_EQ(named.exit_code, 0) << named.err;
}

TEST_F(LayerStreams, WhatCannotBeStackedOrComparedIsRefusedAndDatumsThatDifferAreNamed) {
    const std::string flat = bake(folder, {{}, Plane(32, 32, 5)}, "flat");
    EXPECT_THAT(screenshot({hills, flat}).err, HasSubstr("flat.overfly has no coordinate system"));
    EXPECT_EQ(screenshot({flat, bake(folder, {Image(64, 64, {200, 0, 0, 255})}, "red")}).exit_code,
              0);
    EXPECT_GT(std::ranges::count_if(last_picture().values(), is_red), 1000);
    EXPECT_THAT(screenshot({hills, "--compare", "swipe"}).err, HasSubstr("takes two layers"));
    EXPECT_THAT(screenshot({flat, folder / "red.overfly", "--compare", "difference"}).err,
                HasSubstr("red.overfly has no heights"));

    Arguments named;
    for (const char* datum : {"EGM96", "ellipsoid"}) {
        Ground ground = hills_ground();
        ground.flags = {"--vertical-datum", datum};
        named.push_back(bake(folder, ground, datum));
    }
    const Outcome outcome = screenshot(named);
    EXPECT_EQ(outcome.exit_code, 0);
    EXPECT_THAT(outcome.err, HasSubstr("vertical datums differ"));
}

TEST_F(LayerStreams, FiftyLayersStayWithinSmallBudgets) {
    desktop::LayerSources layers = layers_of(std::vector(49, survey));
    layers.layers.push_back(layers_of({hills}).layers[0]);
    for (int id = 0; id < 49; ++id) layers.stacking.choice(id).opacity = 0.5F;
    terrain::Settings settings = plain_settings();
    settings.gpu_budget_bytes = 16'000'000;
    settings.ram_budget_bytes = 100'000'000;
    const auto shot = shoot(layers, above(1500), settings);
    const Image picture = draw(shot);
    EXPECT_TRUE(is_red(picture.at(160, 120)));
    EXPECT_EQ(std::ranges::count(picture.values(), background), 0);
    EXPECT_LE(offscreen.gpu_scene().texture_bytes(), settings.gpu_budget_bytes);
    EXPECT_LE(shot.state.ram_bytes + shot.scene->work.ram_bytes, settings.ram_budget_bytes);
}

TEST(Geoid, LiesWhereEgm96HasIt) {
    EXPECT_NEAR(geo::geoid_height_m({0, 0}), 17.16, 0.05);
    EXPECT_NEAR(geo::geoid_height_m({78.75, 4.75}), -107, 0.5);
}

}  // namespace
}  // namespace overfly::testing
