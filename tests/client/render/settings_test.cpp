// What decides how a picture is drawn, with no GL: the sun, the flags and the governor.
#include <cstdlib>
#include <ctime>
#include <deque>
#include <random>
#include <utility>

#include <gmock/gmock.h>

#include "client/render/governor.hpp"
#include "client/render/look_flags.hpp"
#include "client/render/moment.hpp"
#include "client/render/sun.hpp"
#include "common/base/error.hpp"

namespace overfly::render {
namespace {

using ::testing::HasSubstr;
using ::testing::ThrowsMessage;

TEST(Sun, IsWhereRedaAndAndreasPutItInTheirExample) {
    // "Solar Position Algorithm for Solar Radiation Applications", NREL/TP-560-34302. Their air, at
    // 820 mbar, bends it 0.004° less.
    const SunAngles sun =
        sun_at(parse_moment("2003-10-17 12:30:30 -07:00"), {-105.1786, 39.742476});
    EXPECT_NEAR(sun.azimuth_deg, 194.34024, 0.01);
    EXPECT_NEAR(sun.elevation_deg, 90 - 50.11162, 0.01);
}

TEST(Sun, StandsAsHighOverThePolesAsTheSeasonsSay) {
    // The solstice and the equinox of 2000. Refraction adds 0.04° to the one and 0.48° to the
    // other.
    const Moment june = parse_moment("2000-06-21T01:48Z");
    EXPECT_NEAR(sun_at(june, {0, 90}).elevation_deg, 23.44 + 0.04, 0.01);
    EXPECT_NEAR(sun_at(june, {0, -90}).elevation_deg, -23.44, 0.01);
    EXPECT_NEAR(sun_at(parse_moment("2000-03-20T07:35Z"), {0, 90}).elevation_deg, 0.48, 0.01);
    // South of the tropics, noon is in the north.
    const SunAngles noon = sun_at(parse_moment("2000-06-21T12:02+10"), {150, -34});
    EXPECT_NEAR(std::remainder(noon.azimuth_deg, 360), 0, 0.2);
}

TEST(Moments, AreReadInTheUsualSpellings) {
    constexpr std::int64_t utc_s = 1'718'987'400;
    for (const auto& [text, zone_min] :
         std::vector<std::pair<std::string, int>>{{"2024-06-21T16:30Z", 0},
                                                  {" 2024-06-21 16:30:00 utc ", 0},
                                                  {"2024-06-21T16:30:00.000Z", 0},
                                                  {"2024-06-21T18:30+02:00", 120},
                                                  {"2024/6/21 18:30 UTC+2", 120},
                                                  {"2024:06:21 22:00:00 +0530", 330},
                                                  {"2024-06-22T4:30+12", 720},
                                                  {"2024-06-21 13:00 GMT-3:30", -210}}) {
        EXPECT_EQ(parse_moment(text), (Moment{utc_s, zone_min})) << text;
        EXPECT_EQ(parse_moment(moment_text({utc_s + 7, zone_min})), (Moment{utc_s + 7, zone_min}));
    }
    setenv("TZ", "CET-1CEST,M3.5.0,M10.5.0/3", 1);
    tzset();
    EXPECT_EQ(parse_moment("2024-06-21 18:30"), (Moment{utc_s, 120}));
    EXPECT_EQ(parse_moment("2024-01-21 18:30").zone_min, 60);
    unsetenv("TZ");

    for (const char* text :
         {"", "2024-06-21", "21.06.2024 18:30", "06/07/2024 18:30", "2024-06-21 25:00",
          "2024-06-21 6:30 pm", "2024-06-21 18:30 CEST", "2024-06-21T18:30+15", "2023-02-29 12:00Z",
          "2024-13-01 12:00Z", "1800-06-21 12:00Z", "nowadays"}) {
        EXPECT_THROW(parse_moment(text), Error) << text;
    }
}

Look look_from(const std::vector<std::string>& words) {
    Look look;
    const std::vector<LookFlag> flags = look_flags(look);
    for (std::size_t i = 0; i < words.size(); i += 2)
        std::ranges::find(flags, words[i], &LookFlag::name)->take(words[i + 1]);
    return look;
}

TEST(LookFlags, GiveBackTheLookThatTheyWereWrittenFrom) {
    EXPECT_TRUE(look_arguments({}).empty());
    for (const Look& look :
         {Look{.sun_azimuth_deg = 315, .sun_elevation_deg = -2.5, .clarity = 3, .shadows = false},
          Look{.time = Moment{1'718'987'400, -210}, .skylight = 0.5, .contours = true},
          Look{.sunlight = 0,
          .contours = true,
          .contour_interval_m = 0.25,
          .slopes = true,
          .anisotropy = 2,
          .samples = 1}}) {
        EXPECT_EQ(look_from(look_arguments(look)), look);
    }
    EXPECT_EQ(look_from({"--sun", "-45, +10"}).sun_azimuth_deg, 315);
    EXPECT_FALSE(look_from({"--frame-rate", "off"}).adapts);
}

TEST(LookFlags, RefuseBadValuesByName) {
    for (const std::vector<std::string>& words :
         std::vector<std::vector<std::string>>{{"--sun", "220"},
                                               {"--sun", "220,91"},
                                               {"--sun", "nan,0"},
                                               {"--sun", " ,"},
                                               {"--time", "noon"},
                                               {"--clarity", "0"},
                                               {"--shadows", "soft"},
                                               {"--contours", "0"},
                                               {"--contours", "10ft"},
                                               {"--antialiasing", "3"},
                                               {"--anisotropy", "2.5"},
                                               {"--frame-rate", "1000"}}) {
        EXPECT_THAT([&] { look_from(words); }, ThrowsMessage<Error>(HasSubstr(words[0] + ": ")));
    }
}

/// A window whose frames cost what their quality says, with noise and hitches, and whose mesh
/// follows half a second late.
class Machine {
public:
    Machine(bool software, double first_slowness, bool syncs)
        : governor(software), slowness(first_slowness), syncs_(syncs) {}

    double cost_s(const Quality& drawn) const {
        const Look& look = drawn.look;
        const double pixels = look.resolution * look.resolution * (0.8 + 0.2 * look.samples) *
                              (0.9 + 0.1 * look.anisotropy) * (look.shadows ? 1.4 : 1);
        return slowness * 1e-3 * (pixels + drawn.max_triangles / 1e5);
    }

    /// Returns how often the quality changed.
    int run(double seconds, bool moving) {
        int changes = 0;
        for (const double end_s = now_s_ + seconds; now_s_ < end_s;) {
            const bool meshing = !meshes_.empty();
            const Quality next = governor.steer(wanted, {now_s_, frame_s_, moving, !meshing});
            if (next.max_triangles != quality.max_triangles)
                meshes_.emplace_back(now_s_ + 0.5, next.max_triangles);
            const bool changed = std::exchange(quality, next) != next;
            changes += changed;
            for (; !meshes_.empty() && meshes_[0].first <= now_s_; meshes_.pop_front())
                triangles_ = meshes_[0].second;

            frame_s_ = 0;
            if (moving || changed || meshing) {
                frame_s_ = cost_s({quality.look, triangles_}) * (0.9 + 2e-3 * (random_() % 100));
                if (random_() % 30 == 0) frame_s_ += 0.2;
                if (syncs_) frame_s_ = std::ceil(60 * frame_s_) / 60;
                ++frames;
            }
            now_s_ += frame_s_ > 0 ? frame_s_ : 0.25;
        }
        return changes;
    }

    Governor governor;
    double slowness;
    Quality wanted{{}, 600'000};
    Quality quality;
    int frames = 0;

private:
    bool syncs_;
    std::mt19937 random_{1};
    double now_s_ = 100;
    double frame_s_ = 0;
    int triangles_ = 0;
    std::deque<std::pair<double, int>> meshes_;
};

TEST(Governor, FindsALevelThatHoldsTheRateAndStaysThere) {
    for (const bool software : {false, true}) {
        for (const bool syncs : {false, true}) {
            for (double slowness = 0.5; slowness < 35; slowness *= 1.23) {
                SCOPED_TRACE(fmt::format("{} {} {}", software, syncs, slowness));
                Machine machine(software, slowness, syncs);
                machine.run(15, true);
                const double budget_s = 1.0 / machine.governor.target_fps();
                int late = 0;
                int changes = 0;
                for (int second = 0; second < 600; ++second) {
                    changes += machine.run(1, true);
                    late += machine.cost_s(machine.quality) > 1.1 * budget_s;
                }
                // It tries the level above after 20, 80 and 320 s, and comes back.
                EXPECT_LE(changes, 10);
                EXPECT_LE(late, 10);
                // No level costs three times the next, so more than this is not given up.
                EXPECT_TRUE(machine.quality == machine.wanted ||
                            machine.cost_s(machine.quality) > budget_s / 3);
            }
        }
    }
}

TEST(Governor, FollowsTheLoadBothWays) {
    Machine machine(/*software=*/false, 1, /*syncs=*/false);
    machine.run(5, true);
    EXPECT_EQ(machine.quality, machine.wanted);
    EXPECT_EQ(machine.governor.sacrifices(), "");
    machine.slowness = 30;
    machine.run(15, true);
    EXPECT_LT(machine.quality.look.resolution, 1);
    EXPECT_THAT(machine.governor.sacrifices(), HasSubstr("no shadows"));
    machine.slowness = 1;
    machine.run(40, true);
    EXPECT_EQ(machine.quality, machine.wanted);
}

TEST(Governor, RestoresTheBestPictureAtRestAndThenLeavesTheWindowIdle) {
    Machine machine(/*software=*/true, 30, /*syncs=*/false);
    machine.run(20, true);
    const Quality in_motion = machine.quality;
    EXPECT_NE(in_motion, machine.wanted);
    EXPECT_EQ(machine.run(4, false), 2);  // Multisampling comes last.
    EXPECT_EQ(machine.quality, machine.wanted);
    const int frames = machine.frames;
    EXPECT_EQ(machine.run(600, false), 0);
    EXPECT_EQ(machine.frames, frames);

    // The slow frames at rest, and their mesh that lingers, teach it nothing.
    EXPECT_EQ(machine.run(1.2, true), 1);
    EXPECT_EQ(machine.quality, in_motion);
}

TEST(Governor, GivesNoMoreThanIsWantedAndNoLessWhenItIsOff) {
    Machine machine(/*software=*/false, 0.1, /*syncs=*/false);
    machine.wanted = {{.shadows = false, .anisotropy = 2, .samples = 1}, 8000};
    EXPECT_EQ(machine.run(20, true), 1);
    EXPECT_EQ(machine.quality, machine.wanted);
    machine.slowness = 500;
    machine.wanted.look.adapts = false;
    machine.run(20, true);
    EXPECT_EQ(machine.quality, machine.wanted);
    EXPECT_LT(Governor(/*software=*/false, /*refresh_hz=*/30).target_fps(), 30);
}

}  // namespace
}  // namespace overfly::render
