#include <map>

#include <glm/geometric.hpp>
#include <glm/trigonometric.hpp>

#include "client/render/moment.hpp"
#include "client/render/relief_key.hpp"
#include "tests/client/render/picture.hpp"

namespace overfly::render {
namespace {

using namespace testing;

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

}  // namespace
}  // namespace overfly::render
