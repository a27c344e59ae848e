#include "client/navigation/labels.hpp"

#include <random>

#include <gmock/gmock.h>

namespace overfly::navigation {
namespace {

using ::testing::ElementsAre;

constexpr glm::dvec2 label_box_px(60, 20);
constexpr double frame_s = 1.0 / 60;

/// Level ground with a bank 50 m high from 400 to 500 m north, seen from the south.
class Labels : public ::testing::Test {
protected:
    void look(const camera::Pose& pose, double seconds) {
        layout.update(
            labels, {ground.world, pose, {60, 640, 360}}, ground, this,
            [](const std::string&) { return label_box_px; }, seconds);
    }
    std::vector<std::string> texts() const {
        std::vector<std::string> all;
        for (const LabelLayout::Shown& shown : layout.shown()) all.push_back(shown.label.text);
        return all;
    }

    camera::Ground ground{
        geo::World(true),
        [](const geo::Place& place) { return place.north > 400 && place.north < 500 ? 50.0 : 0.0; },
        [](const geo::Place& place) { return place.north < 2000; }, 0, 50};
    std::vector<Label> labels;
    LabelLayout layout;
};

TEST_F(Labels, HideBehindHillsAndOffTheDataAndTheHigherRankWinsTheRoom) {
    labels = {{-100, 300, "near"},
              {100, 600, "behind"},
              {0, 2500, "off the data"},
              {-101, 301, "bookmark", /*rank=*/1}};
    look({{0, 0, 20}, 0, 0}, HUGE_VAL);
    EXPECT_THAT(texts(), ElementsAre("bookmark"));
    look({{0, 0, 600}, 0, -50}, HUGE_VAL);
    EXPECT_THAT(texts(), ElementsAre("bookmark", "behind"));
}

TEST_F(Labels, FadeOutAsAHillComesBetweenAndThenRest) {
    labels = {{0, 600, "behind"}};
    look({{0, 0, 400}, 0, -20}, HUGE_VAL);
    std::vector<float> opacities;
    do {
        look({{0, 0, 20}, 0, 0}, frame_s);
        for (const LabelLayout::Shown& shown : layout.shown()) opacities.push_back(shown.opacity);
    } while (layout.busy() && opacities.size() < 100);
    EXPECT_NEAR(static_cast<double>(opacities.size()) * frame_s, LabelLayout::fade_s, 2 * frame_s);
    EXPECT_TRUE(std::ranges::is_sorted(opacities, std::greater{}));
    EXPECT_THAT(texts(), ElementsAre());
}

TEST_F(Labels, NeitherOverlapNorFlickerWhileTheCameraTrembles) {
    std::mt19937 random(2);
    std::uniform_real_distribution<double> any(-1, 1);
    for (int i = 0; i < 500; ++i)
        labels.push_back({500 * any(random), 700 + 600 * any(random), std::to_string(i)});
    std::map<std::string, float> peaks;
    int fading = 0;
    for (int frame = 0; frame < 300; ++frame) {
        look({{any(random), 0, 300 + any(random)}, 0.2 * any(random), -25}, frame_s);
        for (const auto& [label, point_px, opacity] : layout.shown()) {
            fading += opacity < std::exchange(peaks[label.text], opacity) ? 1 : 0;
            for (const LabelLayout::Shown& other : layout.shown()) {
                const glm::dvec2 apart_px = glm::abs(other.point_px - point_px);
                ASSERT_TRUE(other.label == label || apart_px.x >= label_box_px.x ||
                            apart_px.y >= label_box_px.y);
            }
        }
    }
    EXPECT_GT(layout.shown().size(), 25);
    EXPECT_EQ(fading, 0);
}

}  // namespace
}  // namespace overfly::navigation
