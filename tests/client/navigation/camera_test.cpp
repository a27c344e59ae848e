#include <cmath>
#include <random>

#include <glm/geometric.hpp>
#include <gtest/gtest.h>

#include "client/camera/globe.hpp"
#include "client/camera/navigator.hpp"

namespace overfly::camera {
namespace {

constexpr Lens lens{60, 1000, 600};
constexpr double frame_s = 1.0 / 60;

struct Spot {
    const char* name;
    bool flat;
    geo::Place place;
};

constexpr std::array spots{
    Spot{"flat", true, {300, -200}},         Spot{"flat, 10,000 km out", true, {7e6, -7e6}},
    Spot{"Alps", false, {9.8, 47}},          Spot{"180°", false, {179.9999, -17}},
    Spot{"north pole", false, {40, 89.999}}, Spot{"south pole", false, {0, -90}}};

/// Hills about 3 km apart around a height of 1000 m, all over the world.
Ground hills(bool flat, double amplitude_m = 200, double exaggeration = 1) {
    const geo::World world(flat);
    return {world,
            [=](const geo::Place& place) {
                const glm::dvec3 at = world.position({place.east, place.north}) / 500.0;
                return exaggeration * (1000 + amplitude_m * std::sin(at.x + at.z) * std::cos(at.y));
            },
            [](const geo::Place&) { return true; },
            exaggeration * (1000 - amplitude_m),
            exaggeration * (1000 + amplitude_m),
            exaggeration};
}

/// A navigator with a hand on it.
struct Rig {
    Rig(const Spot& spot, double height_m, double pitch_deg, double amplitude_m = 200)
        : ground(hills(spot.flat, amplitude_m)),
          navigator({{spot.place.east, spot.place.north, height_m}, 30, pitch_deg}, lens, ground) {}

    void step(Steering steering = {}, double seconds = frame_s) {
        steering.cursor_px = cursor_px;
        navigator.step(steering, seconds, lens, ground);
    }
    void drag_to(const glm::dvec2& end_px, int steps = 20) {
        const glm::dvec2 start_px = cursor_px;
        for (int i = 1; i <= steps; ++i) {
            cursor_px = start_px + (end_px - start_px) * (1.0 * i / steps);
            step();
        }
    }
    void settle(double seconds = frame_s) {
        for (int i = 0; navigator.moving(); ++i) {
            ASSERT_LT(i * seconds, 10) << "it never comes to rest";
            step({}, seconds);
        }
    }
    glm::dvec3 picked() const {
        return ground.pick(eye(), navigator.view().ray(cursor_px.x, cursor_px.y)).value();
    }
    double miss_px(const glm::dvec3& point, const glm::dvec2& wanted_px) const {
        const glm::dvec3 seen = (point - eye()) * navigator.view().axes();
        const glm::dvec2 point_px =
            glm::dvec2(500, 300) + glm::dvec2(seen.x, -seen.y) * lens.focal_px() / seen.z;
        return glm::distance(point_px, wanted_px);
    }
    glm::dvec3 eye() const { return navigator.view().eye(); }
    double clearance_m() const {
        const geo::Place& place = navigator.view().pose().place;
        return place.height_m - ground.height_m(place);
    }

    Ground ground;
    Navigator navigator;
    glm::dvec2 cursor_px{620, 400};
};

TEST(Ground, IsPickedWhereTheRayMeetsItAndNeverInAHoleOrTheSky) {
    Ground ground = hills(/*flat=*/true, 0);
    const glm::dvec3 down = glm::normalize(glm::dvec3(3, 0, -4));
    EXPECT_LT(glm::distance(*ground.pick({0, 0, 1400}, down), {300, 0, 1000}), 1e-4);
    EXPECT_FALSE(ground.pick({0, 0, 1400}, -down));
    ground.present = [](const geo::Place& place) { return place.east > 301; };
    EXPECT_FALSE(ground.pick({0, 0, 1400}, down));
}

TEST(Navigator, KeepsDraggedGroundUnderTheCursor) {
    for (const Spot& spot : spots) {
        for (const auto& [height_m, pitch_deg] :
             {std::pair{2500.0, -35.0}, {1500, -90}, {3e5, -60}, {5e6, -90}}) {
            SCOPED_TRACE(::testing::Message() << spot.name << " from " << height_m);
            Rig rig(spot, height_m, pitch_deg);
            const glm::dvec3 held = rig.picked();
            rig.step({.press = Gesture::pan});
            for (const glm::dvec2 end_px : {glm::dvec2(200, 450), {700, 200}, {480, 310}}) {
                rig.drag_to(end_px);
                EXPECT_LT(rig.miss_px(held, end_px), 0.01);
            }
            EXPECT_EQ(rig.navigator.pose().place.height_m, height_m);
            EXPECT_EQ(rig.navigator.pose().pitch_deg, pitch_deg);
            if (height_m < 1e6 && !near_pole(rig.ground.world, spot.place)) {
                EXPECT_EQ(rig.navigator.pose().heading_deg, 30);
            }
        }
    }
}

TEST(Navigator, DragsAMountainAboveEyeLevelAndTurnsWhenTheSkyIsDragged) {
    Rig rig(spots[2], 0, 0);
    rig.step();
    rig.cursor_px = {500, 10};
    const Pose before = rig.navigator.pose();
    rig.step({.press = Gesture::pan});
    rig.drag_to({400, 10});
    rig.step({.release = true});
    EXPECT_EQ(rig.navigator.pose().place, before.place);
    EXPECT_NEAR(rig.navigator.pose().heading_deg, 36, 1e-9);

    Rig valley(spots[0], 0, 0);
    valley.navigator.jump_to({{-785, 0, 900}, 90, 0});
    valley.cursor_px = {500, 220};
    valley.step();
    const glm::dvec3 summit = valley.picked();
    ASSERT_GT(summit.z, valley.eye().z);
    valley.step({.press = Gesture::pan});
    valley.drag_to({600, 330});
    EXPECT_LT(valley.miss_px(summit, valley.cursor_px), 0.01);
}

TEST(Navigator, DraggingIntoTheSkyGoesABoundedWayAndComesBack) {
    for (const Spot& spot : spots) {
        Rig rig(spot, 1500, -20, 0);
        const glm::dvec3 start = rig.eye();
        rig.step({.press = Gesture::pan});
        rig.drag_to({620, -300});
        EXPECT_LT(glm::distance(rig.eye(), start), 25 * 500) << spot.name;
        rig.drag_to({620, 400});
        EXPECT_LT(glm::distance(rig.eye(), start), 0.01) << spot.name;
    }
}

TEST(Navigator, GlidesOnAfterAThrowButNotAfterAPause) {
    for (const bool pauses : {false, true}) {
        Rig rig(spots[2], 2500, -50);
        rig.step({.press = Gesture::pan});
        const glm::dvec3 start = rig.eye();
        rig.drag_to({320, 400});
        const glm::dvec3 released = rig.eye();
        if (pauses) {
            rig.settle();
        } else {
            rig.cursor_px.x -= 15;
        }
        rig.step({.release = true});
        rig.settle();
        const glm::dvec3 drag = released - start;
        // The drag took a third of a second. It goes on for a frame, and glides for 0.22 s more.
        EXPECT_NEAR(glm::dot(rig.eye() - released, drag) / glm::dot(drag, drag), pauses ? 0 : 0.71,
                    0.01);
        EXPECT_EQ(rig.navigator.velocity(), glm::dvec3(0));
    }
}

TEST(Navigator, ZoomsTowardTheCursorAndBackAndStopsAboveTheGround) {
    for (const Spot& spot : spots) {
        SCOPED_TRACE(spot.name);
        Rig rig(spot, 2500, -45, 50);
        const glm::dvec3 start = rig.eye();
        const glm::dvec3 target = rig.picked();
        rig.step({.zoom_notches = 3});
        rig.settle();
        EXPECT_LT(rig.miss_px(target, rig.cursor_px), 0.01);
        EXPECT_NEAR(glm::distance(rig.eye(), target) / glm::distance(start, target), 0.43, 0.01);
        rig.step({.zoom_notches = -3});
        rig.settle();
        EXPECT_LT(glm::distance(rig.eye(), start), 0.01);

        for (int i = 0; i < 200; ++i) rig.step({.zoom_notches = 1});
        EXPECT_GE(rig.clearance_m(), eye_height_m - 1e-9);
        EXPECT_LT(rig.clearance_m(), 2);
        for (int i = 0; i < 200; ++i) rig.step({.zoom_notches = -1});
        EXPECT_GT(rig.clearance_m(), 1e7);
        EXPECT_TRUE(rig.ground.pick(rig.eye(), rig.navigator.view().ray(620, 400)));
    }
}

TEST(Navigator, OrbitsThePointPickedAndRidesOverTheGround) {
    for (const Spot& spot : spots) {
        SCOPED_TRACE(spot.name);
        Rig rig(spot, 2000, -40);
        const glm::dvec2 pivot_px = rig.cursor_px;
        const glm::dvec3 start = rig.eye();
        const glm::dvec3 pivot = rig.picked();
        rig.step({.press = Gesture::orbit});
        for (const glm::dvec2 end_px : {glm::dvec2(980, 400), {980, 900}, {0, -200}, {900, -300}}) {
            rig.drag_to(end_px);
            EXPECT_LT(rig.miss_px(pivot, pivot_px), 0.01);
            EXPECT_NEAR(glm::distance(rig.eye(), pivot), glm::distance(start, pivot), 0.01);
            EXPECT_GT(glm::distance(rig.eye(), start), 500);
            if (end_px.y == 900) {
                EXPECT_EQ(rig.navigator.pose().pitch_deg, -90);
            }
        }
    }
}

TEST(Navigator, ADoubleClickCentresThePointFromNearerAndTheCompassFacesNorth) {
    for (const Spot& spot : spots) {
        SCOPED_TRACE(spot.name);
        Rig rig(spot, 4000, -50, 50);
        const glm::dvec3 target = rig.picked();
        const double distance_m = glm::distance(rig.eye(), target);
        rig.step({.press = Gesture::pan, .flies_to_cursor = true});
        rig.step({.release = true});
        rig.settle();
        EXPECT_LT(rig.miss_px(target, {500, 300}), 0.01);
        EXPECT_NEAR(glm::distance(rig.eye(), target), distance_m / 3, 0.01);

        if (near_pole(rig.ground.world, spot.place)) continue;
        rig.navigator.face_north(rig.ground);
        rig.settle();
        EXPECT_NEAR(turn_between_deg(rig.navigator.pose().heading_deg, 0), 0, 1e-9);
        EXPECT_LT(rig.miss_px(target, {500, 300}), 0.01);
    }
}

TEST(Navigator, MovesTheSameAtAnyFrameRate) {
    const auto positions = [](int frames_per_s) {
        const double seconds = 1.0 / frames_per_s;
        Rig rig(spots[2], 2500, -30);
        std::vector<glm::dvec3> result;
        const auto run = [&](const Steering& first, const Steering& rest) {
            for (int frame = 0; frame < frames_per_s; ++frame) {
                rig.step(frame == 0 ? first : rest, seconds);
                if (frame + 1 == frames_per_s / 4) result.push_back(rig.eye());
            }
            result.push_back(rig.eye());
        };
        run({.zoom_notches = 2}, {});
        const Steering curve{{.thrust = {0, 1, 0.8}, .boost = true, .turn_deg = 60 * seconds}};
        run(curve, curve);
        run({}, {});
        rig.navigator.fly_to({{9.9, 47.1, 1800}, 200, -10}, rig.ground);
        run({}, {});
        return result;
    };
    const std::vector<glm::dvec3> slow = positions(8);
    EXPECT_GT(glm::distance(slow[1], slow[3]), 1000);
    for (const int frames_per_s : {20, 60, 144, 480}) {
        const std::vector<glm::dvec3> fast = positions(frames_per_s);
        for (std::size_t i = 0; i < slow.size(); ++i) {
            // A flight of some kilometres, in ticks of two to four milliseconds.
            EXPECT_LT(glm::distance(slow[i], fast[i]), i < 2 ? 0.01 : 30)
                << frames_per_s << " " << i;
        }
    }
}

TEST(Navigator, FliesStraightAcrossAPoleAndAcross180Degrees) {
    for (const Pose& start : {Pose{{40, 89.99, 2000}, 0, 0}, Pose{{179.99, 0, 2000}, 90, 0}}) {
        Rig rig(spots[2], 2000, 0, 0);
        rig.navigator.jump_to(start);
        const View before = rig.navigator.view();
        for (int frame = 0; frame < 240; ++frame) rig.step({{.thrust = {0, 1, 0}}});
        const glm::dvec3 way = (rig.eye() - before.eye()) * before.axes();
        EXPECT_GT(way.z, 2500);
        EXPECT_LT(std::hypot(way.x, way.y), 1);
    }
}

TEST(Navigator, MakesEvenCentimetreMovesAtEyeHeightFarFromTheOrigin) {
    for (const Spot& spot : spots) {
        Rig rig(spot, 1002, 0, 0);
        // At its slowest it flies 5.6 m a second.
        const Steering creep{{.thrust = {0, 0.01 / (5.6 * frame_s), 0}}};
        for (int frame = 0; frame < 300; ++frame) rig.step(creep);
        for (int frame = 0; frame < 100; ++frame) {
            const glm::dvec3 before = rig.eye();
            rig.step(creep);
            ASSERT_NEAR(glm::distance(rig.eye(), before), 0.01, 1e-6) << spot.name;
        }
        EXPECT_NEAR(rig.clearance_m(), 2, 1e-4) << spot.name;
    }
}

TEST(Navigator, KeepsItsTruePoseThroughExaggerationAndCoarseGround) {
    Rig rig(spots[2], 1002, -10, 0);
    const Pose wanted = rig.navigator.pose();
    for (const double exaggeration : {3.0, 0.8, 1.0}) {
        rig.ground = hills(false, 0, exaggeration);
        rig.step();
        EXPECT_NEAR(rig.navigator.pose().place.height_m, 1002, 1e-9);
        EXPECT_NEAR(rig.clearance_m(), 2 * exaggeration, 1e-9);
    }
    rig.ground.height_m = [](const geo::Place&) { return 1040.0; };
    rig.step();
    EXPECT_EQ(rig.clearance_m(), eye_height_m);
    rig.ground = hills(false, 0);
    rig.step();
    EXPECT_EQ(rig.navigator.pose(), wanted);
}

TEST(Navigator, StaysFiniteAndAboveTheGroundUnderRandomInput) {
    std::mt19937 random(1);
    const auto any = [&] { return std::uniform_real_distribution<double>(-1, 1)(random); };
    const auto now_and_then = [&](unsigned period) { return random() % period == 0; };
    for (const Spot& spot : spots) {
        Rig rig(spot, 1500, -30);
        for (int frame = 0; frame < 8000; ++frame) {
            Steering steering{.release = now_and_then(8), .flies_to_cursor = now_and_then(60)};
            if (now_and_then(8)) steering.press = static_cast<Gesture>(random() % 3);
            if (now_and_then(8)) steering.zoom_notches = 20 * any();
            if (now_and_then(10))
                steering.controls = {{any(), any(), any()}, any() > 0, 500 * any(), 100 * any()};
            if (now_and_then(2)) rig.cursor_px = {500 + 900 * any(), 300 + 900 * any()};
            if (now_and_then(50))
                rig.ground = hills(spot.flat, 900 * std::abs(any()), 3 + 2.9 * any());
            if (now_and_then(100)) rig.navigator.face_north(rig.ground);
            if (now_and_then(100)) {
                rig.navigator.fly_to({{180 * any(), 90 * any(), 3000 * any()}, 0, 90 * any()},
                                     rig.ground);
            }
            if (now_and_then(200)) rig.navigator.jump_to({spot.place, 0, -20});
            rig.step(steering, now_and_then(30) ? 0 : std::pow(10, 1.5 * any() - 1.5));

            const auto [place, heading_deg, pitch_deg] = rig.navigator.view().pose();
            ASSERT_TRUE(
                std::isfinite(place.east + place.north + glm::length(rig.navigator.velocity())))
                << spot.name << " " << frame;
            ASSERT_TRUE(heading_deg >= 0 && heading_deg < 360 && std::abs(pitch_deg) <= 90);
            ASSERT_TRUE(spot.flat || std::abs(place.north) <= 90);
            ASSERT_GE(rig.clearance_m(), eye_height_m - 1e-9) << spot.name << " " << frame;
            ASSERT_LE(place.height_m, ceiling_m) << spot.name << " " << frame;
        }
    }
}

TEST(Hop, ClimbsOverALongWayWithNoJumpAtEitherEnd) {
    const geo::World world(false);
    const Pose from{{179, 10, 1100}, 350, -20};
    for (const Pose& to : {Pose{{-179, 11, 600}, 20, -60}, Pose{{-1, -10, 600}, 0, 0}, from}) {
        const Hop hop(world, from, 100, to, to.place.height_m - (to == from ? 1000 : 500));
        const auto gap_m = [&](double time_s, const Pose& pose) {
            return glm::distance(world.position(hop.at(time_s).place), world.position(pose.place));
        };
        EXPECT_LT(gap_m(1e-3, from), 0.01);
        EXPECT_LT(gap_m(hop.duration_s() - 1e-3, to), 0.01);
        EXPECT_LE(hop.duration_s(), 4);
        EXPECT_GE(hop.at(hop.duration_s() / 2).place.height_m,
                  0.3 * rough_distance_m(world, from.place, to.place));
    }
}

}  // namespace
}  // namespace overfly::camera
