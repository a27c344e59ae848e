#include <random>

#include <glm/geometric.hpp>

#include "common/picture/difference.hpp"
#include "tests/client/layers/landscape.hpp"

namespace overfly::testing {
namespace {

using engine::Comparison;

TEST_F(Landscape, TheFinerLiesOnTopWhicheverIsNamedFirstUnlessTheUserOrdersThem) {
    for (const desktop::LayerSources& layers :
         {layers_of({hills, survey}), layers_of({survey, hills})}) {
        const Image picture = draw(shoot(layers, above(1800)));
        EXPECT_TRUE(is_red(picture.at(160, 120)));
        EXPECT_TRUE(is_green(picture.at(20, 120)));
    }
    desktop::LayerSources ordered = layers_of({hills, survey});
    ordered.stacking = {{{0}, {1}}, /*is_ordered=*/true};
    EXPECT_TRUE(is_green(draw(shoot(ordered, above(1800))).at(160, 120)));
    ordered.stacking = {{{1, /*shown=*/false}}};
    EXPECT_TRUE(is_green(draw(shoot(ordered, above(1800))).at(160, 120)));
}

TEST_F(Landscape, ALayerInAnotherCrsLooksAsItDoesAlone) {
    const camera::Pose pose{in_survey(0.5, 0.7, 760), 10, -65};
    const render::Look look{
        .clarity = 20, .shadows = false, .contours = true, .contour_interval_m = 5};
    const Image alone = draw(shoot(layers_of({survey}), pose, {}), look);
    EXPECT_GT(picture::psnr_db(draw(shoot(layers_of({hills, survey}), pose, {}), look), alone), 33);
}

TEST_F(Landscape, APitShowsBelowTheCoarserSurfaceAndTheRimIsNoWall) {
    for (const double offset_m : {-150, 0, 80}) {
        desktop::LayerSources layers = layers_of({hills, survey});
        layers.stacking.choice(1).offset_m = offset_m;
        const auto shot = shoot(layers, above(4000));
        EXPECT_NEAR(ground_m(shot, in_survey(0.5, 0.5)), 620 + offset_m, 6);
        EXPECT_TRUE(is_red(draw(shot).at(160, 120)));
        const terrain::LayerStack& stack = *shot.scene->mesh->layers;
        const auto height_m = [&](double s) {
            return stack.height_m(point_below(engine->site(), in_survey(s, 0.47)));
        };
        // Steps of 40 cm, from the survey's level ground out into the hills.
        for (int step = 750; step < 6000; ++step)
            ASSERT_LT(std::abs(height_m((step + 1) / 1e3) - height_m(step / 1e3)), 0.3) << step;
    }
}

TEST_F(Landscape, EachKindComesFromTheTopLayerThatHasIt) {
    Ground ground = survey_ground();
    const std::string imagery =
        bake(folder, {ground.imagery, {}, 400, ground.crs, ground.west, ground.north}, "imagery");
    ground.imagery = {};
    const std::string heights = bake(folder, ground, "heights");
    const double hills_m = ground_m(shoot(layers_of({hills}), above(1200)), in_survey(0.5, 0.5));

    auto shot = shoot(layers_of({hills, imagery}), above(1200));
    EXPECT_NEAR(ground_m(shot, in_survey(0.5, 0.5)), hills_m, 2);
    EXPECT_TRUE(is_red(draw(shot).at(160, 120)));

    shot = shoot(layers_of({hills, heights}), above(1200), {});
    EXPECT_NEAR(ground_m(shot, in_survey(0.5, 0.5)), 620, 6);
    EXPECT_TRUE(is_green(draw(shot).at(160, 120)));
    // The pit's sides, 65 m from its middle, face the sun and away from it.
    const Image lit =
        draw(shot, {.sun_azimuth_deg = 90, .sun_elevation_deg = 30, .shadows = false});
    EXPECT_GT(lit.at(160 - 30, 120).g, lit.at(160 + 30, 120).g + 40);

    // With no view given, imagery alone is framed from above the ground that it lies on.
    engine.emplace(layers_of({hills, imagery}));
    const Image first = draw(engine->load({}, lens, plain_settings()));
    EXPECT_GT(std::ranges::count_if(first.values(), is_red), std::ssize(first.values()) / 7);
}

TEST_F(Landscape, OpacityMixesALayerWithTheOneBelowAndLeavesItsHeights) {
    const Image opaque = draw(shoot(layers_of({hills, survey}), above(900)));
    desktop::LayerSources layers = layers_of({hills, survey});
    layers.stacking.choice(1).opacity = 0.25F;
    const auto shot = shoot(layers, above(900));
    const Image mixed = draw(shot);
    EXPECT_NEAR(ground_m(shot, in_survey(0.5, 0.5)), 620, 6);
    int wrong = 0;
    for (std::size_t i = 0; i < mixed.values().size(); ++i) {
        const Rgba top = opaque.values()[i];
        wrong += is_red(top) && std::abs(mixed.values()[i].g - (0.25 * top.g + 0.75 * 160)) > 6;
    }
    EXPECT_LT(wrong, 20);
}

TEST_F(Landscape, NoBackgroundShowsAcrossTheRimsOfThreeCoordinateSystems) {
    Ground globe{
        Image(360, 180, {30, 60, 160, 255}), Plane(360, 180, 300), 360, "EPSG:4326", -180, 90};
    const std::vector files{bake(folder, globe, "earth"), hills, survey};
    EXPECT_EQ(leaks_across_rims(files, offscreen, 12, 12'000, 1), 0);

    const Descent descent = descend_to_rim(files, offscreen, {60, 160, 120}, 16);
    EXPECT_LT(descent.layers_at_start, 3);
    EXPECT_EQ(descent.layers_at_end, 3);
    EXPECT_LT(descent.largest_jump, 0.1 * descent.largest_cut);
}

TEST_F(Landscape, LayersAreDrawnAcross180DegreesAt79SouthAndFarFromEachOther) {
    const std::string earth = bake(
        folder,
        {Image(360, 180, {40, 160, 40, 255}), Plane(360, 180, 640), 360, "EPSG:4326", -180, 90},
        "earth");
    for (const Ground& ground : {survey_with_pit("EPSG:32760", 819'600, 8'140'300, 650),
                                 survey_with_pit("EPSG:3031", 0, 1'200'000, 650)}) {
        const std::string file = bake(folder, ground, ground.crs.substr(5));
        const LocalDataset far(file);
        const camera::Pose pose = far.view(far.site().bounds().centre(), 600, 0, -90, lens).pose();
        const auto reds = [&](const std::vector<std::string>& files) {
            const Image picture = draw(shoot(layers_of(files), pose));
            EXPECT_TRUE(files[0] != earth || std::ranges::count(picture.values(), background) == 0)
                << ground.crs;
            return static_cast<double>(std::ranges::count_if(picture.values(), is_red));
        };
        const double alone = reds({file});
        EXPECT_NEAR(reds({earth, file}), alone, 0.03 * alone) << ground.crs;
        EXPECT_NEAR(reds({hills, file}), alone, 0.03 * alone) << ground.crs;
    }
    const std::string pole = bake(folder, survey_with_pit("EPSG:3031", -190, 210, 650), "pole");
    EXPECT_THAT(
        [&] {
            shoot(layers_of({earth, pole}), above(1000));
        },
        ::testing::ThrowsMessage<Error>(::testing::HasSubstr("of a pole")));
}

TEST_F(Landscape, ASwipeGivesEachSideItsOwnHeightsAndADifferenceColoursOnlyTheChange) {
    Ground before = survey_ground();
    for (int y = 0; y < 500; ++y) {
        for (int x = 0; x < 500; ++x) {
            // The pit is new, and so is a heap north of it.
            before.heights_m.at(x, y) +=
                static_cast<float>(std::clamp(90 - std::hypot(x - 250, y - 250), 0.0, 30.0) -
                                   (std::hypot(x - 250, y - 110) < 25 ? 12 : 0));
        }
    }
    desktop::LayerSources layers = layers_of({bake(folder, before, "before"), survey});
    layers.stacking.comparison = Comparison::swipe;
    auto shot = shoot(layers, above(1100));
    const double now_m = ground_m(shot, in_survey(0.5, 0.5));
    const Image plain = draw(shot);
    shot.scene = shot.compared;
    EXPECT_NEAR(ground_m(shot, in_survey(0.5, 0.5)) - now_m, 30, 0.5);

    layers.stacking.comparison = Comparison::difference;
    shot = shoot(layers, above(1100));
    EXPECT_EQ(shot.scene->difference, (terrain::DifferenceScale{50, 5}));
    const Image coloured = draw(shot);
    EXPECT_GT(coloured.at(160, 120).r, 2 * coloured.at(160, 120).b);
    EXPECT_GT(coloured.at(160, 120).r, 190);
    EXPECT_GT(coloured.at(160, 52).b, coloured.at(160, 52).r + 20);
    EXPECT_GT(
        picture::psnr_db(crop(coloured, {80, 170, 240, 200}), crop(plain, {80, 170, 240, 200})),
        35);

    layers.stacking.threshold_m = 20;
    EXPECT_TRUE(is_red(draw(shoot(layers, above(1100))).at(160, 52)));
}

TEST_F(Landscape, ALayerWhoseOwnHeightsLieOutsideThePictureStillColoursTheGround) {
    // From just above the survey, through a narrow lens, all that lies 300 m lower is out of view.
    const camera::Pose pose{in_survey(0.5, 1.4, 680), 0, -8};
    const auto middle_of = [&](const desktop::LayerSources& layers) {
        terrain::Settings settings = plain_settings();
        settings.max_triangles = 20'000;
        engine.emplace(layers);
        return draw(engine->load(pose, {10, 160, 120}, settings)).at(80, 50);
    };
    Ground ground = survey_ground();
    const std::string heights =
        bake(folder, {{}, ground.heights_m, 400, ground.crs, ground.west, ground.north}, "heights");
    desktop::LayerSources layers = layers_of({survey, heights});
    layers.stacking = {{{1}, {0, true, 1, -300}}, /*is_ordered=*/true};
    EXPECT_TRUE(is_red(middle_of(layers)));
    layers.stacking.comparison = Comparison::difference;
    EXPECT_GT(middle_of(layers).b, 120);
}

TEST_F(Landscape, AStepInTheHeightsOfLayersTakesFewTriangles) {
    const auto shot = shoot(layers_of({hills, survey}), above(1500));
    terrain::LayerStack stack = *shot.scene->mesh->layers;
    // With no bend toward it, the survey ends in a wall.
    stack.layers[1].rim = {.band_px = 1e-9, .margin_px = 1e-9};
    const camera::View view(own.site().world(), {in_survey(0.5, 1.2, 700), 0, -10}, lens);
    const terrain::Mesh mesh = build_mesh(engine->site(), view, {8, 100'000},
                                          std::make_shared<terrain::LayerStack>(stack));
    EXPECT_EQ(mesh.error_px, 8);
}

TEST(LatticeMap, AgreesWithProjWhereverItIsAsked) {
    const auto manifest = [](dataset::Grid grid, int side) {
        return std::make_shared<dataset::Manifest>(dataset::Manifest{
            .grid = std::move(grid), .imagery = dataset::Pyramid{.extent = {0, 0, side, side}}});
    };
    const auto degrees = manifest({{0, 0.01, 0, 60, 0, -0.01}, "+proj=noop"}, 2000);
    const auto utm = manifest({{400'000, 0.5, 0.1, 5'400'000, 0.1, -0.5},
                               "+proj=pipeline +step +inv +proj=utm +zone=32 +ellps=WGS84 +step "
                               "+proj=unitconvert +xy_in=rad +xy_out=deg"},
                              400'000);
    const terrain::LayerPlace place(degrees, utm);
    const terrain::Site from(degrees);
    const terrain::Site to(utm);
    std::mt19937 random(3);
    std::uniform_real_distribution<double> share;
    for (int i = 0; i < 500; ++i) {
        const geo::LatticePoint own = to.bounds().at(share(random), share(random));
        const geo::LatticePoint common = place.to_common(own);
        ASSERT_LT(glm::distance(from.placement().ground(common), to.placement().ground(own)), 0.02);
        const geo::LatticePoint back = place.to_layer(common);
        ASSERT_LT(std::hypot(back.u - own.u, back.v - own.v), 0.06);
        ASSERT_TRUE(place.reaches({common.u, common.v, common.u, common.v}));
    }
}

}  // namespace
}  // namespace overfly::testing
