// Pictures of ground whose look is known in advance.
#include <map>

#include <glm/geometric.hpp>
#include <glm/trigonometric.hpp>
#include <gtest/gtest.h>

#include "client/render/moment.hpp"
#include "client/render/relief_key.hpp"
#include "client/render/sun.hpp"
#include "common/base/error.hpp"
#include "common/picture/difference.hpp"
#include "tests/scenery/ground.hpp"
#include "tests/scenery/measures.hpp"

namespace overfly::render {
namespace {

using namespace testing;

constexpr int side = 256;
constexpr int middle = side / 2;
constexpr Rgba grey{150, 150, 150, 255};
/// What is quick to draw, and leaves each pixel to one point of the ground.
constexpr Look simple{.shadows = false, .anisotropy = 1, .samples = 1};

double linear(int level) {
    const double value = level / 255.0;
    return value <= 0.04045 ? value / 12.92 : std::pow((value + 0.055) / 1.055, 2.4);
}

int distance(Rgba a, Rgba b) {
    return std::max({std::abs(a.r - b.r), std::abs(a.g - b.g), std::abs(a.b - b.b)});
}

int largest_difference(const Image& a, const Image& b) {
    int largest = 0;
    for (std::size_t i = 0; i < a.values().size(); ++i)
        largest = std::max(largest, distance(a.values()[i], b.values()[i]));
    return largest;
}

Look with_sun(Look look, double azimuth_deg, double elevation_deg) {
    look.sun_azimuth_deg = azimuth_deg;
    look.sun_elevation_deg = elevation_deg;
    return look;
}

Look with_shadows(Look look, int map_px = 2048) {
    look.shadows = true;
    look.shadow_map_px = map_px;
    return look;
}

class Picture : public ::testing::Test {
protected:
    void lay(const Ground& ground) {
        dataset.emplace(bake(folder, ground, std::to_string(++count)));
        builder.emplace(dataset->manifest());
    }
    /// A grey square kilometre, with heights by metres east and south of its corner.
    void lay(const std::function<double(double, double)>& height_m, Rgba colour = grey) {
        lay({Image(250, 250, colour),
             plane_of(250, [&](int x, int y) { return height_m(4 * x + 2, 4 * y + 2); }), 1000});
    }

    /// Builds the scene for a view, too.
    void stand(const camera::Pose& pose, double exaggeration = 1) {
        turn(pose);
        offscreen.stage().show(
            builder->build(*view, {.exaggeration = exaggeration}, dataset->tiles()));
    }
    void turn(const camera::Pose& pose) { view.emplace(dataset->site().world(), pose, lens); }
    /// Straight down, with this many metres to a pixel at height 0.
    camera::Pose above(double east_m, double south_m, double pixel_m) const {
        return {{east_m, -south_m, pixel_m * lens.focal_px()}, 0, -90};
    }
    Image draw(const Look& look) { return offscreen.draw(builder->site(), *view, look); }

    glm::dvec2 pixel_of(const geo::Place& place) const {
        const glm::dvec3 seen = (view->world().position(place) - view->eye()) * view->axes();
        return glm::dvec2(middle) + glm::dvec2(seen.x, -seen.y) * lens.focal_px() / seen.z;
    }

    /// How much of each pixel of the middle row a shadow covers.
    std::vector<double> shade(const Look& look, int row = middle) {
        Look dark = look;
        dark.sunlight = 0;
        Look open = look;
        open.shadows = false;
        const std::array pictures{draw(look), draw(open), draw(dark)};
        std::vector<double> shares;
        for (int x = 0; x < side; ++x) {
            const auto light = [&](int i) { return linear(pictures[i].at(x, row).r); };
            shares.push_back((light(1) - light(0)) / std::max(light(1) - light(2), 0.01));
        }
        return shares;
    }

    TemporaryFolder folder;
    int count = 0;
    camera::Lens lens{60, side, side};
    std::optional<LocalDataset> dataset;
    std::optional<terrain::SceneBuilder> builder;
    std::optional<camera::View> view;
    Offscreen offscreen;
};

/// From north to south, 60 m high, 200 m from the west.
double ridge_m(double east_m, double /*south_m*/) {
    return 60 * std::exp(-std::pow((east_m - 200) / 30, 2));
}

/// Where the ridge's shadow ends, under a sun in the western half of the sky.
double shadow_end_m(const SunAngles& sun) {
    double end_m = 0;
    for (double east_m = 190; east_m < 240; east_m += 0.1)
        end_m =
            std::max(end_m, east_m - ridge_m(east_m, 0) * sun.direction().x / sun.direction().z);
    return end_m;
}

/// The east end of the last shadow, in pixels.
double end_of(const std::vector<double>& shade) {
    for (int x = side - 2; x >= 0; --x) {
        if (shade[x] > 0.5) return x + 0.5 + (shade[x] - 0.5) / (shade[x] - shade[x + 1]);
    }
    return -1;
}

TEST_F(Picture, ARidgesShadowEndsWhereGeometrySaysFromInsideTheViewOrOutside) {
    lay(ridge_m);
    for (const SunAngles sun : {SunAngles{270, 30}, {240, 15}, {300, 6}}) {
        const double end_m = shadow_end_m(sun);
        const double stretch = 1 / sun.direction().z;
        const Look look = with_sun(simple, sun.azimuth_deg, sun.elevation_deg);
        for (const int map_px : {1024, 2048}) {
            // The mesh may be a pixel off in height, and a low sun stretches that.
            stand(above(500, 500, 3));
            EXPECT_NEAR(end_of(shade(with_shadows(look, map_px))), middle + (end_m - 500) / 3,
                        stretch);
        }
        // Outside the view, the mesh is good to 2.5 pixels as seen from the camera.
        stand(above(end_m, 500, 0.25));
        ASSERT_LT(pixel_of({240, -500, 0}).x, 0);
        const double range_m = glm::distance(view->eye(), {200, -500, 60});
        const double error_m = 2.5 * range_m / lens.focal_px() * stretch;
        EXPECT_NEAR(end_of(shade(with_shadows(look))), middle, error_m / 0.25);
    }
}

TEST_F(Picture, TheSunOfADateAndTimeCastsTheShadow) {
    // On its zone's meridian, where the grid's north is true.
    lay({Image(250, 250, grey), plane_of(250, [](int x, int) { return ridge_m(4 * x + 2, 0); }),
         1000, "EPSG:32632", 499'500, 5'200'000});
    const camera::View down = dataset->top_down({124.5, 124.5}, side, 1);
    lens = down.lens();
    stand(down.pose());
    Look look = with_shadows(simple);
    look.time = parse_moment("2024-06-21T19:30+02:00");
    const SunAngles sun = sun_at(*look.time, down.pose().place);
    ASSERT_NEAR(sun.elevation_deg, 16, 1);
    EXPECT_NEAR(end_of(shade(look)), middle + (shadow_end_m(sun) - 500) / 4, 1 / sun.direction().z);

    lay(ridge_m);
    stand(above(500, 500, 3));
    EXPECT_THROW(draw(look), Error);
}

TEST_F(Picture, ShadowsStayPutAsTheCameraMovesAndTheirMapsServeAgain) {
    lay(ridge_m);
    const Look look = with_shadows(with_sun(simple, 250, 12), 1024);
    const double east_m = shadow_end_m({250, 12});
    stand(above(east_m, 500, 0.5));
    const double end_px = end_of(shade(look));
    for (const double step_m : {0.5, 1.0, 7.5, 21.0, 55.0}) {
        turn(above(east_m + step_m, 500, 0.5));
        EXPECT_NEAR(end_of(shade(look)) + 2 * step_m, end_px, 0.05) << step_m;
    }

    stand({{500, -500, 100}, 0, -20});
    const auto look_around = [&] {
        for (int heading_deg = 0; heading_deg < 360; heading_deg += 60) {
            turn({{500 + heading_deg / 1e3, -500, 100}, 1.0 * heading_deg, -20});
            draw(look);
        }
        return offscreen.renderer().shadows().drawn_count();
    };
    const int drawn = look_around();
    EXPECT_EQ(look_around(), drawn);
}

TEST_F(Picture, AShadowGrowsWithItsHillAsASceneFadesIn) {
    lay(ridge_m);
    const Look look = with_shadows(with_sun(simple, 270, 6));
    turn(above(500, 500, 3));
    Stage& stage = offscreen.stage();
    const auto drawn_hills_end_px = [&] {
        double end_m = 0;
        for (double east_m = 150; east_m < 260; east_m += 0.25) {
            const geo::LatticePoint point = *dataset->site().placement().lattice({east_m, -501.5});
            end_m = std::max(end_m, east_m + stage.scene()->mesh->height_m(point, stage.fade()) /
                                                 std::tan(glm::radians(6.0)));
        }
        return middle + (end_m - 500) / 3;
    };
    stage.show(builder->build(*view, {.mesh_error_px = 16}, dataset->tiles()));
    const double first_px = end_of(shade(look));
    const terrain::Mesh& old = *stage.scene()->mesh;
    const auto fine = std::make_shared<terrain::Mesh>(
        build_mesh(dataset->site(), *view, {.error_px = 0.1}, old.imagery, old.heights, &old));
    stage.offer(std::make_shared<terrain::Scene>(make_scene(dataset->site(), *view, fine, &old)));
    while (stage.busy()) {
        stage.advance(Stage::default_fade_s / 6, SIZE_MAX);
        EXPECT_NEAR(end_of(shade(look)), drawn_hills_end_px(), 1.5) << stage.fade();
    }
    EXPECT_GT(end_of(shade(look)), first_px + 8);
}

TEST_F(Picture, GroundThatTheSunReachesNeverShadowsItself) {
    // Its slopes reach 8°.
    lay([](double east_m, double south_m) {
        return 0.05 * east_m + 4 * std::sin(east_m / 70) * std::sin(south_m / 50);
    });
    for (const camera::Pose& pose : {above(500, 500, 3), camera::Pose{{100, -900, 12}, 45, -5}}) {
        stand(pose);
        for (const SunAngles sun : {SunAngles{90, 9}, {200, 9}, {33, 25}, {300, 60}, {0, 90}}) {
            const Look look = with_sun(simple, sun.azimuth_deg, sun.elevation_deg);
            const Image open = draw(look);
            for (const int map_px : {1024, 2048})
                EXPECT_LE(largest_difference(draw(with_shadows(look, map_px)), open), 1)
                    << sun.azimuth_deg;
        }
    }
}

TEST_F(Picture, AbsentGroundCastsNoShadow) {
    lay({{},
         plane_of(250,
                  [](int x, int y) {
                      return x < 75 && y > 115 && y < 135 ? NAN : ridge_m(4 * x + 2, 0);
                  }),
         1000});
    stand(above(500, 500, 3));
    const Look look = with_shadows(with_sun(simple, 270, 12));
    const int behind_px = middle - 150 / 3;
    EXPECT_GT(shade(look, middle + 40)[behind_px], 0.9);
    EXPECT_LT(shade(look, middle)[behind_px], 0.1);
}

TEST_F(Picture, AHalfPercentSlopeUnderALowSunShowsNoSteps) {
    Look look = with_shadows(with_sun(simple, 270, 2));
    look.sunlight = 2;
    look.skylight = 0;
    const auto levels_on = [&](double grade) {
        lay([&](double east_m, double) { return 300 + grade * east_m; }, {230, 230, 230, 255});
        stand({{500, -500, 400}, 0, -90});
        const Image picture = draw(look);
        const auto [least, most] = std::ranges::minmax(picture.values(), {}, &Rgba::r);
        return std::pair{least.r, most.r};
    };
    const auto [least, most] = levels_on(0.005);
    EXPECT_LE(most - least, 1);
    // A terrace would show: level ground is plainly darker.
    EXPECT_GE(least - levels_on(0).second, 4);
}

TEST_F(Picture, LightIsLinearUnderTheTrueCurveAndTheDefaultSunShowsTheImageryAsItIs) {
    Image greys(side, side);
    for (std::size_t i = 0; i < greys.values().size(); ++i) {
        const auto level = static_cast<std::uint8_t>(i % side / 4 * 4);
        greys.values()[i] = {level, level, level, 255};
    }
    lay({greys, {}, 2.56, "", 0, 0, {"--lossless"}});
    stand(above(1.28, 1.28, 0.01));
    Look look = simple;
    look.plain = true;
    const Image stored = draw(look);
    EXPECT_LE(largest_difference(draw(simple), stored), 1);

    look = simple;
    look.sunlight = look.skylight = 0.25;
    const Image dimmed = draw(look);
    for (int x = 0; x < side; ++x) {
        const int level = dimmed.at(x, middle).g;
        EXPECT_GE(linear(stored.at(x, middle).g) / 4, linear(level - 1)) << x;
        EXPECT_LE(linear(stored.at(x, middle).g) / 4, linear(level + 1)) << x;
    }
}

TEST_F(Picture, SamplesAreAveragedInLinearLight) {
    lay({Image(64, 64, {0, 0, 0, 255}), {}, 64});
    stand({{32, -32, 100}, 4, -90});
    Look look = simple;
    look.samples = 4;
    const Image picture = draw(look);
    // Black ground on the blank Earth: the light that is missing is the square's area.
    const double blank = linear(picture.at(2, 2).g);
    int edge_pixels = 0;
    for (int y = middle - 50; y < middle + 50; ++y) {
        for (int x = middle + 60; x < middle + 80; ++x) {
            const double share = linear(picture.at(x, y).g) / blank;
            if (share < 0.05 || share > 0.9) continue;
            ++edge_pixels;
            EXPECT_NEAR(std::remainder(share, 0.25), 0, 0.07) << share;
        }
    }
    EXPECT_GT(edge_pixels, 50);
}

TEST_F(Picture, PlainIsTheSameWhateverElseIsAskedFor) {
    lay({textured_imagery(250), rough_hills(250, 200), 1000});
    stand({{500, -1200, 900}, 0, -20});
    const Image plain = draw({.plain = true, .shadows = false, .samples = 1});
    draw({});
    offscreen.set_lines(
        {{std::make_shared<tracks::Track>(tracks::Track{"", {{{0, 0}, {900, -900}}}})}});
    EXPECT_TRUE(draw({.plain = true,
                      .sun_elevation_deg = 5,
                      .contours = true,
                      .slopes = true,
                      .samples = 8,
                      .resolution = 0.5}) == plain);
    EXPECT_EQ(plain.at(0, 0), background);
}

TEST_F(Picture, AnUnchangedPictureIsKeptAndEveryChangeIsDrawn) {
    lay({textured_imagery(250), rough_hills(250, 200), 1000});
    stand({{500, -1200, 900}, 0, -20});
    const Image whole = draw(simple);
    Renderer renderer(offscreen.driver());
    const gl::Target target(side, side);
    const auto drew = [&](const Look& look, std::pair<int, int> columns = {0, side}) {
        const Stage& stage = offscreen.stage();
        return renderer.draw(stage, plan_frame(builder->site(), stage.scene(), *view), look,
                             columns);
    };
    const Look dusk = with_sun(simple, 270, 1);
    for (const bool first : {true, false}) {
        EXPECT_EQ(drew(simple, {0, middle}), first);
        EXPECT_EQ(drew(dusk, {middle, side}), first);
        const Image split = target.read();
        const Rect left{0, 0, middle, side};
        EXPECT_TRUE(crop(split, left) == crop(whole, left));
        EXPECT_GT(largest_difference(split, whole), 50);
    }
    EXPECT_TRUE(drew(simple));
    EXPECT_FALSE(drew(simple));
    EXPECT_TRUE(target.read() == whole);
    stand(view->pose());
    EXPECT_TRUE(drew(simple));
    turn({{500, -1200, 901}, 0, -20});
    EXPECT_TRUE(drew(simple));
    renderer.set_lines({{std::make_shared<tracks::Track>()}});
    EXPECT_TRUE(drew(simple));

    Look coarse = simple;
    coarse.resolution = 0.5;
    EXPECT_TRUE(drew(coarse));
    EXPECT_LT(picture::mean_squared_error(target.read(), whole), 100);
}

TEST_F(Picture, ContoursLieAtTheirTrueHeightsAndFadeBeforeTheyCrowd) {
    // A lake at a round height, and a shore that rises 1 in 10 from it.
    lay([](double east_m, double) { return 100 + std::max(0.1 * (east_m - 300), 0.0); },
        {40, 40, 40, 255});
    Look look = simple;
    look.contours = true;
    look.contour_interval_m = 10;
    for (const double exaggeration : {1, 3}) {
        stand({{500, -500, 1000 + 100 * exaggeration}, 0, -90}, exaggeration);
        const Image bare = draw(simple);
        const Image lined = draw(look);
        const auto ink = [&](int x) {
            return linear(lined.at(x, middle).r) - linear(bare.at(x, middle).r);
        };
        std::map<int, double> weights;
        for (int height_m = 110; height_m <= 160; height_m += 10) {
            const double x_px =
                pixel_of({300 + 10.0 * (height_m - 100), -500, height_m * exaggeration}).x;
            double moment = 0;
            for (int x = static_cast<int>(x_px) - 8; x < x_px + 8; ++x) {
                weights[height_m] += ink(x);
                moment += ink(x) * (x + 0.5);
            }
            EXPECT_NEAR(moment / weights[height_m], x_px, 0.2) << height_m;
        }
        EXPECT_NEAR(weights[120] / weights[140], 1, 0.1);
        EXPECT_GT(weights[150], 2 * weights[140]);
        for (int x = 25; x < 70; ++x) EXPECT_EQ(ink(x), 0) << x;

        Look crowded = look;
        crowded.contour_interval_m = 0.15;
        const Rect shore{100, 60, 220, 200};
        EXPECT_TRUE(crop(draw(crowded), shore) == crop(bare, shore));
    }
    EXPECT_EQ(offscreen.plan().apt_interval_m, 5);
}

TEST_F(Picture, SlopesAreClassedByTheirTrueSteepness) {
    // In degrees at 60° north, where a pixel is half as wide as it is tall.
    constexpr double pixel_m = 55'800 * 1e-4;
    const std::array grades_deg{1.0, 7.0, 29.0, 31.0, 44.0, 46.0};
    const auto height_m = [&](int x, int) {
        double sum_m = 0;
        for (int i = 0; i < x; ++i) sum_m += pixel_m * std::tan(glm::radians(grades_deg[i / 20]));
        return sum_m;
    };
    lay({{}, plane_of(120, height_m), 0.012, "EPSG:4326", 10, 60.006});
    // With the sky's light alone, the hue is the class's.
    Look look = simple;
    look.sunlight = 0;
    look.skylight = 2;
    look.clarity = 20;
    look.slopes = true;
    for (const double exaggeration : {1, 4}) {
        stand({{10.006, 60, 800 + 320 * exaggeration}, 0, -90}, exaggeration);
        const Image picture = draw(look);
        for (int band = 0; band < std::ssize(grades_deg); ++band) {
            const int x = 20 * band + 10;
            const glm::ivec2 at(
                pixel_of({10 + 1e-4 * (x + 0.5), 60, height_m(x, 0) * exaggeration}));
            const auto hue = [](Rgba colour, glm::dvec3 light) {
                return glm::normalize(
                    glm::dvec3(linear(colour.r), linear(colour.g), linear(colour.b)) * light);
            };
            const auto seen =
                std::ranges::min_element(slope_classes, {}, [&](const SlopeClass& each) {
                    return glm::distance(hue(each.colour, {0.30, 0.34, 0.42}),
                                         hue(picture.at(at.x, at.y), {1, 1, 1}));
                });
            EXPECT_LE(seen->from_deg, grades_deg[band]);
            EXPECT_TRUE(seen + 1 == slope_classes.end() || seen[1].from_deg > grades_deg[band])
                << band;
        }
    }
}

TEST_F(Picture, TheAirJoinsGroundToSkyAndNightStaysReadable) {
    lay({Image(360, 180, {90, 110, 70, 255}), {}, 360, "EPSG:4326", -180, 90});
    lens.fov_deg = 20;
    const double dip_deg = glm::degrees(std::acos(6378.0 / 6381));
    stand({{0, 0, 3000}, 90, -dip_deg});
    for (const SunAngles sun : {SunAngles{220, 40}, {120, 4}, {270, 1}, {90, -4}, {0, -40}}) {
        // In air so thick that it hides the ground at the horizon.
        Look look = with_sun(simple, sun.azimuth_deg, sun.elevation_deg);
        look.clarity = 0.3;
        const Image picture = draw(look);
        EXPECT_LE(distance(picture.at(middle, middle - 2), picture.at(middle, middle + 1)), 6)
            << sun.elevation_deg;
    }
    const Image day = draw(simple);
    EXPECT_GT(day.at(middle, 0).b, day.at(middle, 0).r + 50);
    const Rgba sunset = draw(with_sun(simple, 95, 0)).at(middle, middle - 10);
    EXPECT_GT(sunset.r, sunset.b + 50);

    // From space at noon in Greenwich: black, a blue rim, and the night east of 90°.
    lens.fov_deg = 60;
    stand({{90, 0, 1e7}, 0, -90});
    Look timed = simple;
    timed.time = parse_moment("2024-03-20T12:00Z");
    const Image globe = draw(timed);
    const auto seen_at = [&](double lon_deg, double height_m = 0) {
        const glm::ivec2 at(pixel_of({lon_deg, 0, height_m}));
        return globe.at(at.x, at.y);
    };
    EXPECT_EQ(globe.at(0, 0), (Rgba{0, 0, 0, 255}));
    EXPECT_GT(seen_at(26).b, seen_at(26).r + 20);
    EXPECT_GT(seen_at(60).g, 90);
    EXPECT_LT(seen_at(120).g, 60);
    EXPECT_GT(seen_at(120).g, 35);
}

TEST_F(Picture, HazeIsThatOfTrueMetres) {
    lay([](double, double) { return 0; }, {0, 0, 0, 255});
    const auto veil = [&](double height_m, double exaggeration) {
        stand({{500, -500, height_m * exaggeration}, 0, -90}, exaggeration);
        return draw(simple).at(middle, middle);
    };
    EXPECT_LE(distance(veil(2000, 1), veil(2000, 5)), 2);
    EXPECT_GT(distance(veil(2000, 1), veil(10'000, 1)), 10);
}

TEST_F(Picture, TheSkyHasNoHolesFromAnywhere) {
    lay({Image(64, 64, grey), {}, 64});
    for (const double fov_deg : {0.01, 60.0, 170.0}) {
        lens.fov_deg = fov_deg;
        for (const double height_m : {-50.0, 2.0, 9e3, 8e4, 4e5, 1e9}) {
            for (const double pitch_deg : {-90, -40, 0, 90}) {
                turn({{5000, 0, height_m}, 77, pitch_deg});
                // What is not drawn keeps the picture before.
                const Image first = draw(simple);
                turn({{5000, 0, 2}, 0, 89});
                draw(with_sun(simple, 0, -50));
                turn({{5000, 0, height_m}, 77, pitch_deg});
                ASSERT_TRUE(draw(simple) == first)
                    << fov_deg << " " << height_m << " " << pitch_deg;
                const auto darkest = std::ranges::min(first.values(), {}, &Rgba::b);
                ASSERT_TRUE(height_m > 1e4 || darkest.b > 30)
                    << fov_deg << " " << height_m << " " << pitch_deg;
            }
        }
    }
}

tracks::Line red_line(tracks::Path path, float width_px) {
    return {std::make_shared<tracks::Track>(tracks::Track{"", {std::move(path)}}),
            {255, 0, 0, 255},
            width_px};
}

TEST_F(Picture, ALineKeepsItsWidthAndItsPlaceAtAnyDistanceAndAngle) {
    lay([](double east_m, double) { return 0.02 * east_m; }, {0, 200, 0, 255});
    tracks::Path path;
    for (int north_m = -1000; north_m <= 0; ++north_m) path.push_back({500, 1.0 * north_m});
    offscreen.set_lines({red_line(path, 4)});
    for (const camera::Pose& pose : {camera::Pose{{500.3, -500, 40}, 90, -90},
                                     {{450, -500, 900}, 90, -80},
                                     {{300, -500, 25}, 90, -3},
                                     {{495, -500, 12}, 90, -10}}) {
        stand(pose);
        const Image picture = draw(simple);
        const double y_px = pixel_of({500, -500, 10}).y;
        double red = 0;
        double moment = 0;
        int darkest = 255;
        for (int y = static_cast<int>(y_px) - 4; y < y_px + 4; ++y) {
            const Rgba pixel = picture.at(middle + 7, y);
            red += linear(pixel.r);
            moment += linear(pixel.r) * (y + 0.5);
            darkest = std::min<int>(darkest, std::max(pixel.r, pixel.g));
        }
        EXPECT_NEAR(red, 4, 0.2) << pose.place.east;
        EXPECT_NEAR(moment / red, y_px, 0.1) << pose.place.east;
        EXPECT_LT(darkest, 150) << "the casing";
    }
}

TEST_F(Picture, HillsHideALineAndNothingElseDoes) {
    lay(ridge_m, {0, 200, 0, 255});
    offscreen.set_lines({red_line({{-50, -450}, {1100, -550}}, 3)});
    stand({{20, -700, 130}, 62, -14});
    const Image picture = draw(simple);
    std::array<int, 2> counts{};
    for (double east_m = 1; east_m < 999; ++east_m) {
        const geo::Place place{east_m, -450 - (east_m + 50) / 11.5, ridge_m(east_m, 0)};
        const glm::ivec2 at(pixel_of(place));
        if (at.x < 0 || at.x >= side || at.y < 0 || at.y >= side) continue;
        // By how many pixels the sight line dips under the ground, well before it arrives.
        double under_px = -HUGE_VAL;
        const glm::dvec3 sight = view->world().position(place) - view->eye();
        for (double share = 0.01; share < 0.95; share += 0.002) {
            const glm::dvec3 point = view->eye() + share * sight;
            under_px = std::max(under_px, (ridge_m(point.x, 0) - point.z) * lens.focal_px() /
                                              (share * glm::length(sight)));
        }
        const bool on_the_crest = east_m > 195 && east_m < 225;
        if (on_the_crest || (under_px > -1 && under_px < 4)) continue;
        ++counts[under_px > 0];
        EXPECT_EQ(picture.at(at.x, at.y).r > 200, under_px < 0) << east_m;
    }
    EXPECT_GT(std::ranges::min(counts), 100);
}

}  // namespace
}  // namespace overfly::render
