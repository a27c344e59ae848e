#include <random>

#include <gtest/gtest.h>

#include "common/jpeg2000/encoder.hpp"
#include "common/wavelet/transform.hpp"

namespace overfly::wavelet {
namespace {

Plane noise(int width, int height, unsigned seed) {
    std::mt19937 random(seed);
    Plane plane(width, height);
    for (float& value : plane.values()) value = static_cast<float>(64 + random() % 128);
    return plane;
}

float largest_difference(const Plane& a, const Plane& b) {
    float largest = 0;
    for (std::size_t i = 0; i < a.values().size(); ++i)
        largest = std::max(largest, std::abs(a.values()[i] - b.values()[i]));
    return largest;
}

class Transform : public ::testing::TestWithParam<Wavelet> {};
INSTANTIATE_TEST_SUITE_P(Both, Transform, ::testing::Values(Wavelet::le_gall_53, Wavelet::cdf_97));

TEST_P(Transform, InverseUndoesForwardAtAnyEvenSize) {
    std::mt19937 random(1);
    for (int round = 0; round < 60; ++round) {
        const int levels = 1 + round % 3;
        const Plane picture = noise(static_cast<int>(1 + random() % 40) << levels,
                                    static_cast<int>(1 + random() % 9) << levels, round);
        EXPECT_LT(
            largest_difference(inverse(GetParam(), forward(GetParam(), picture, levels)), picture),
            1e-3);
    }
}

TEST_P(Transform, LowPassBandIsOpenJpegsReducedPicture) {
    const jpeg2000::EncodedTile tile = jpeg2000::encode(
        {noise(512, 512, 1), noise(512, 512, 2), noise(512, 512, 3)}, GetParam(), {0});
    const Plane whole = jpeg2000::decode(tile.main_header, tile.chunk_set(), 3, 0)[1];
    // The reversible transform rounds at each step, and ours does not.
    const float tolerance = GetParam() == Wavelet::le_gall_53 ? 3.5 : 0.1;
    for (const int reduce : {1, 2}) {
        EXPECT_LT(
            largest_difference(forward(GetParam(), whole, reduce).low,
                               jpeg2000::decode(tile.main_header, tile.chunk_set(), 3, reduce)[1]),
            tolerance);
    }
}

TEST_P(Transform, AnLApproximationHasNoneOfTheFinestLLevels) {
    const Subbands before = forward(GetParam(), noise(64, 64, 4), 4);
    for (int l = 0; l <= 4; ++l) {
        const Subbands after = forward(GetParam(), inverse(GetParam(), before, l), 4);
        EXPECT_LT(largest_difference(after.low, before.low), 1e-3);
        for (int level = 0; level < 4; ++level) {
            for (int side = 0; side < 3; ++side) {
                const Plane& was = before.details[level][side];
                EXPECT_LT(largest_difference(after.details[level][side],
                                             level < l ? Plane(was.width(), was.height()) : was),
                          1e-3);
            }
        }
    }
}

TEST_P(Transform, AParentsShareOfARampLiesOnItUpToTheLastSample) {
    Plane ramp(512, 512);
    for (int y = 0; y < 512; ++y) {
        for (int x = 0; x < 512; ++x) ramp.at(x, y) = static_cast<float>(x - 2 * y);
    }
    Plane share = parent_share(GetParam(), ramp);
    for (const int at : {5, 64, 127}) {
        EXPECT_NEAR(share.at(at, 64), ramp.at(4 * at, 256), 0.01);
        EXPECT_NEAR(share.at(127, at), ramp.at(508, 4 * at), 0.01);
    }
    bend_edge(GetParam(), 2, view_of(share));
    EXPECT_LT(largest_difference(share, forward(GetParam(), ramp, 2).low), 1e-3);
}

}  // namespace
}  // namespace overfly::wavelet
