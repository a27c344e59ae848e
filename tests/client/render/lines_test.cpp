#include <glm/geometric.hpp>

#include "client/render/moment.hpp"
#include "tests/client/render/picture.hpp"

namespace overfly::render {
namespace {

using namespace testing;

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
