#include <gtest/gtest.h>

#include "client/terrain/coefficients.hpp"
#include "common/jpeg2000/encoder.hpp"
#include "testing/scenery/ground.hpp"

namespace overfly::terrain {
namespace {

/// Light red patches on dark green, coded to about 25 dB.
class ColourDetail : public ::testing::Test {
protected:
    ColourDetail() {
        const Plane noise = testing::fractal_noise(512, 1, 0.9F);
        for (const auto& [middle, gain] : {std::pair{120, 110}, {120, 50}, {100, 40}}) {
            source.push_back(noise);
            for (float& value : source.back().values())
                value = std::round(static_cast<float>(middle) + static_cast<float>(gain) * value);
        }
        const jpeg2000::EncodedTile tile = jpeg2000::encode(source, Wavelet::cdf_97, {200});
        decoded = jpeg2000::decode(tile.main_header, tile.chunk_set(), 3, 0);
    }

    /// Between two sets of coefficients, in one mix of red, green and blue, over band 0's details.
    static double distance(const Coefficients& a, const Coefficients& b, std::array<float, 3> mix) {
        double sum = 0;
        for (int level = low_level; level < coarsest_level; ++level) {
            for (int side = 0; side < 3; ++side) {
                for (std::size_t i = 0; i < a.planes[0].details[level][side].values().size(); ++i) {
                    double difference = 0;
                    for (int plane = 0; plane < 3; ++plane) {
                        difference +=
                            mix[plane] * (a.planes[plane].details[level][side].values()[i] -
                                          b.planes[plane].details[level][side].values()[i]);
                    }
                    sum += difference * difference * (1 << 2 * level);
                }
            }
        }
        return sum;
    }
    static Coefficients analysed(const Planes& planes, bool unfinished) {
        return analyse_tile(Wavelet::cdf_97, planes, 0, {1, 1, 1}, {unfinished, false, false});
    }

    Planes source;
    Planes decoded;
};

TEST_F(ColourDetail, FollowsBrightnessWhichItLeavesAlone) {
    const Coefficients truth = analysed(source, false);
    const Coefficients coded = analysed(decoded, false);
    const Coefficients restored = analysed(decoded, true);
    constexpr std::array redness{1.F, -1.F, 0.F};
    EXPECT_LT(distance(restored, truth, redness), 0.8 * distance(coded, truth, redness));
    constexpr std::array brightness{0.299F, 0.587F, 0.114F};
    EXPECT_LT(distance(restored, coded, brightness), 1e-6 * distance(coded, truth, brightness));
    EXPECT_EQ(restored.planes[0].details[1], coded.planes[0].details[1]);
}

TEST_F(ColourDetail, LeavesAFlatTileFlat) {
    const Planes flat(3, Plane(512, 512, 90));
    EXPECT_EQ(distance(analysed(flat, true), analysed(flat, false), {1, 0, 0}), 0);
}

}  // namespace
}  // namespace overfly::terrain
