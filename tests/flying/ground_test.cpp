#include "testing/scenery/ground.hpp"

#include <random>

#define GLFW_INCLUDE_NONE
#include <GLFW/glfw3.h>
#include <gtest/gtest.h>

#include "client/app/bindings.hpp"
#include "client/navigation/drawn_ground.hpp"
#include "client/navigation/overview.hpp"
#include "client/terrain/picking.hpp"
#include "testing/scenery/local_dataset.hpp"

namespace overfly::navigation {
namespace {

using testing::LocalDataset;

constexpr camera::Lens lens{60, 160, 100};

TEST(DrawnGround, KeepsTheCameraAboveItThroughRefinementAndExaggeration) {
    const testing::TemporaryFolder folder;
    const LocalDataset dataset(bake(folder, {.heights_m = testing::rough_hills(500, 400),
                                             .width_m = 2000,
                                             .crs = "EPSG:32632",
                                             .west = 500'000,
                                             .north = 5'200'000}));
    std::mt19937 random(1);
    const auto any = [&] { return std::uniform_real_distribution<double>(-1, 1)(random); };
    terrain::SceneBuilder builder(dataset.manifest());
    const camera::Pose start = dataset.view({250, 250}, 30, 0, -30, lens).pose();
    camera::Navigator navigator(start, lens, drawn_ground(dataset.site(), 1, nullptr));
    int frames_on_the_ground = 0;
    for (int round = 0; round < 16; ++round) {
        const double exaggeration = round % 4 == 3 ? 1 : 2 + 1.5 * any();
        const terrain::Site site(terrain::exaggerated(dataset.manifest(), exaggeration));
        const int layers = 1 + static_cast<int>(random() % 8);
        const auto scene =
            builder.build(navigator.view(), {.max_triangles = 5000, .exaggeration = exaggeration},
                          dataset.tiles([=](const auto&) {
                              return stream::Layers{layers, layers, layers};
                          }),
                          /*follows=*/true);
        for (int frame = 0; frame <= 50; ++frame) {
            const double fade = std::min(frame / 20.0, 1.0);
            const camera::Ground ground = drawn_ground(site, exaggeration, scene.get(), fade);
            camera::Steering steering{.controls = {{any(), any(), -1}, true, 9 * any(), 9 * any()},
                                      .cursor_px = {80 + 80 * any(), 50 + 50 * any()},
                                      .release = random() % 4 == 0,
                                      .zoom_notches = 2 + 3 * any()};
            if (random() % 2 == 0) steering.controls = {};
            if (random() % 9 == 0) steering.press = static_cast<camera::Gesture>(random() % 3);
            navigator.step(steering, 0.05, lens, ground);
            const geo::Place& place = navigator.view().pose().place;
            const double clearance_m =
                place.height_m - scene->mesh->height_m(point_below(site, place), fade);
            ASSERT_GE(clearance_m, camera::eye_height_m - 1e-9) << round << " " << frame;
            frames_on_the_ground += clearance_m < 2 ? 1 : 0;
        }
        EXPECT_NEAR(navigator.view().pose().place.height_m / navigator.pose().place.height_m,
                    exaggeration, 1e-9);
    }
    EXPECT_GT(frames_on_the_ground, 40);
}

/// A roof whose ridge runs north at 500 m east, with slopes of 3 in 4, and a hole in its south.
/// Its imagery is red in the north-west quarter, and blue elsewhere.
class Roof : public ::testing::Test {
protected:
    static testing::Ground ground() {
        Image imagery(500, 500, {0, 0, 200, 255});
        for (int y = 0; y < 250; ++y) std::fill_n(imagery.row(y), 250, Rgba{200, 0, 0, 255});
        for (int y = 400; y < 450; ++y) std::fill_n(imagery.row(y) + 100, 50, Rgba{0, 0, 0, 0});
        return {imagery, testing::plane_of(500, [](int x, int y) {
                    if (x >= 100 && x < 150 && y >= 400 && y < 450) return double{NAN};
                    return 1000 - 0.75 * std::abs(2 * x + 1 - 500);
                })};
    }
    std::shared_ptr<const terrain::Scene> scene(double exaggeration, double height_m = 1500) const {
        return terrain::SceneBuilder(dataset.manifest())
            .build(
                {geo::World(true), {{500, -500, exaggeration * height_m}, 0, -90}, {120, 900, 900}},
                {.max_triangles = 5000, .exaggeration = exaggeration}, dataset.tiles());
    }

    testing::TemporaryFolder folder;
    LocalDataset dataset{bake(folder, ground())};
};

TEST_F(Roof, ShowsAsItLiesOnTheOverviewAndItsHoleIsAbsent) {
    const auto whole = scene(1);
    const Image map = Overview(dataset.site()).paint(whole->mesh->layers->layers[0], 100);
    EXPECT_GT(map.at(25, 25).r, 150);
    EXPECT_GT(map.at(75, 25).b, 150);
    EXPECT_GT(map.at(25, 65).b, 150);
    EXPECT_EQ(map.at(25, 85).a, 0);

    const camera::Ground drawn = drawn_ground(dataset.site(), 1, whole.get());
    EXPECT_FALSE(drawn.pick({250, -850, 2000}, {0, 0, -1}));
    EXPECT_NEAR(drawn.pick({350, -850, 2000}, {0, 0, -1}).value().z, 887.5, 1);
}

TEST(Bindings, AGamepadFliesLooksAndRestsEvenWhileAFieldIsTypedIn) {
    ui::Input input{.gamepad = ui::Gamepad{}, .keys_taken = true};
    input.held[GLFW_KEY_S] = true;
    EXPECT_FALSE(app::read_commands(input, 0.1).steers());

    input.gamepad->axes[GLFW_GAMEPAD_AXIS_LEFT_Y] = -1;
    input.gamepad->axes[GLFW_GAMEPAD_AXIS_RIGHT_X] = 1;
    input.gamepad->axes[GLFW_GAMEPAD_AXIS_RIGHT_Y] = -0.5;
    input.gamepad->axes[GLFW_GAMEPAD_AXIS_LEFT_TRIGGER] = 0.5;
    input.gamepad->held[GLFW_GAMEPAD_BUTTON_RIGHT_BUMPER] = true;
    input.gamepad->pressed[GLFW_GAMEPAD_BUTTON_Y] = true;
    const app::Commands commands = app::read_commands(input, 0.1);
    EXPECT_EQ(commands.steering.controls.thrust, glm::dvec3(0, 1, -0.25));
    EXPECT_NEAR(commands.steering.controls.turn_deg, 11, 1e-9);
    EXPECT_NEAR(commands.steering.controls.tilt_deg, 2.75, 1e-9);
    EXPECT_TRUE(commands.steering.controls.boost && commands.face_north);
}

}  // namespace
}  // namespace overfly::navigation
