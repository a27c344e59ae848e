#include "client/terrain/masks.hpp"

#include <random>

#include <gtest/gtest.h>

#include "client/terrain/level_rule.hpp"

namespace overfly::terrain {
namespace {

Plane weights_of(const Mask& mask, int side) {
    Plane weights(side, side);
    mask.fill({0, 0, side, side}, side, wavelet::view_of(weights));
    return weights;
}

TEST(Masks, LeaveATileUntouchedAmongEqualNeighbours) {
    EXPECT_EQ(weights_of(Mask::ramps({1, 1, 1, 1, 1, 1, 1, 1, 1}, {}), 64), Plane(64, 64, 1));
}

TEST(Masks, FollowThePapersFirstAlgorithm) {
    // With w = 16 and δ = 8, each row from the edge gains 2 / (w - δ).
    const Plane rows = weights_of({.form = Mask::Form::horizontal, .size = 0.5}, 16);
    const Plane columns = weights_of({.form = Mask::Form::vertical, .size = 0.5}, 16);
    for (int y = 0; y < 16; ++y) {
        for (int x = 0; x < 16; ++x) {
            EXPECT_FLOAT_EQ(rows.at(x, y),
                            std::min(0.25F * static_cast<float>(std::min(y, 15 - y) + 1), 1.F));
            EXPECT_EQ(columns.at(y, x), rows.at(x, y));
        }
    }
}

TEST(Masks, FollowThePapersSecondAlgorithm) {
    // Each step out of the core, across or down, loses 2 / w.
    const Plane radial = weights_of({.form = Mask::Form::radial, .size = 0.5}, 16);
    const auto outside = [](int at) { return std::max(4 - std::min(at, 15 - at), 0); };
    for (int y = 0; y < 16; ++y) {
        for (int x = 0; x < 16; ++x)
            EXPECT_FLOAT_EQ(radial.at(x, y), 1 - static_cast<float>(outside(x) + outside(y)) / 8);
    }
}

TEST(Masks, AgreeAlongTheBorderOfTwoTilesWhateverLiesAround) {
    std::mt19937 random(1);
    for (int round = 0; round < 100; ++round) {
        // Two whole tiles side by side, in a block of 4×3 whose others may lack the level.
        Plane block(4, 3);
        for (float& weight : block.values()) weight = static_cast<float>(random() % 3) / 2;
        block.at(1, 1) = block.at(2, 1) = 1;
        const MaskSettings settings{.shape = static_cast<MaskShape>(round % 3),
                                    .width = 0.1F * static_cast<float>(1 + round % 4)};
        std::array<Plane, 2> pair;
        for (int side = 0; side < 2; ++side) {
            std::array<float, 9> weights{};
            for (int i = 0; i < 9; ++i) weights[i] = block.at(side + i % 3, i / 3);
            pair[side] = weights_of(Mask::ramps(weights, settings), 32);
            EXPECT_EQ(pair[side].at(16, 16), 1);
            EXPECT_EQ(pair[side].at(16, 0), weights[1]);
        }
        for (int y = 0; y < 32; ++y) EXPECT_FLOAT_EQ(pair[0].at(31, y), pair[1].at(0, y));
    }
}

TEST(BorderWeight, FallsWithoutAJumpAsTheNeighbourFallsBehind) {
    EXPECT_EQ(border_weight(100, 10, 5), 1);
    EXPECT_EQ(border_weight(100, 10, 10), 1);
    EXPECT_EQ(border_weight(100, 10, 100), 0);
    for (int step = 100; step < 1000; ++step) {
        const float fall = border_weight(100, 10, static_cast<float>(step) / 10) -
                           border_weight(100, 10, static_cast<float>(step + 1) / 10);
        EXPECT_GT(fall, 0);
        EXPECT_LT(fall, 0.02);
    }
}

TEST(TolerableError, IsThePapersForItsExample) {
    EXPECT_NEAR(tolerable_error_m(3200, {.fov_deg = 60, .width_px = 320}), 9.07, 0.005);
}

}  // namespace
}  // namespace overfly::terrain
