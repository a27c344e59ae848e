#include "baker/sample/landscape.hpp"

#include <algorithm>

#include <gmock/gmock.h>
#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/task_arena.h>

#include "baker/sample/grid.hpp"
#include "baker/sample/valley.hpp"
#include "common/base/error.hpp"

namespace overfly::sample {
namespace {

Landscape generate_on(int threads, const LandscapeOptions& options) {
    const tbb::global_control allowance(tbb::global_control::max_allowed_parallelism, threads);
    return tbb::task_arena(threads).execute([&] { return generate_landscape(options); });
}

template <typename Predicate>
double share_of(const Image& image, const Predicate& matches) {
    return static_cast<double>(std::ranges::count_if(image.values(), matches)) /
           image.values().size();
}

TEST(Landscape, DependsOnTheSeedButNotOnTheNumberOfThreads) {
    const Landscape alone = generate_on(1, {.imagery_size = 256, .seed = 5});
    const Landscape shared = generate_on(5, {.imagery_size = 256, .seed = 5});
    EXPECT_TRUE(alone.imagery == shared.imagery);
    EXPECT_TRUE(alone.heights_m == shared.heights_m);
    EXPECT_FALSE(alone.heights_m == generate_landscape({.imagery_size = 256, .seed = 6}).heights_m);
}

TEST(Landscape, RisesFromALakeInTheSouthToPeaksInTheNorthAtAnOddSize) {
    const Landscape landscape = generate_landscape({.imagery_size = 301, .seed = 2});
    ASSERT_EQ(landscape.imagery.width(), 301);
    ASSERT_EQ(landscape.imagery.height(), 301);
    ASSERT_EQ(landscape.heights_m.width(), 150);
    EXPECT_EQ(share_of(landscape.imagery, [](Rgba pixel) { return pixel.a == 255; }), 1);

    const std::span<const float> heights_m = landscape.heights_m.values();
    EXPECT_TRUE(std::ranges::all_of(
        heights_m, [](float height_m) { return height_m > 850 && height_m < 3300; }));
    const auto summit = std::ranges::max_element(heights_m);
    EXPECT_GT(*summit, lake_level_m + 1400);
    EXPECT_LT(summit - heights_m.begin(), std::ssize(heights_m) / 3);
    EXPECT_GT(std::ranges::count(heights_m.last(heights_m.size() / 2), lake_level_m), 200);
}

TEST(Landscape, ShowsEveryKindOfCover) {
    const Image image = generate_landscape({.imagery_size = 768}).imagery;
    const auto forest = [](Rgba c) { return c.g < 90 && c.g > c.r + 10 && c.g > c.b + 10; };
    const auto grass = [](Rgba c) { return c.g > 105 && c.g > c.r + 10 && c.g > c.b + 30; };
    const auto rock = [](Rgba c) { return c.g > 100 && c.g < 185 && std::abs(c.r - c.b) < 15; };
    const auto snow = [](Rgba c) { return c.r > 205 && c.b > c.r; };
    const auto water = [](Rgba c) { return c.b > c.r + 40; };
    const auto grain = [](Rgba c) { return c.r > 160 && c.r > c.b + 45 && c.r < c.g + 15; };
    const auto tiles = [](Rgba c) { return c.r > c.g + 30; };
    EXPECT_GT(share_of(image, forest), 0.15);
    EXPECT_GT(share_of(image, grass), 0.1);
    EXPECT_GT(share_of(image, rock), 0.08);
    EXPECT_GT(share_of(image, snow), 0.005);
    EXPECT_GT(share_of(image, water), 0.01);
    EXPECT_GT(share_of(image, grain), 0.0005);
    EXPECT_GT(share_of(image, tiles), 0.0002);
}

TEST(Landscape, RefusesASizeOutOfRange) {
    for (const int size : {-1, 0, 255, 8193}) {
        EXPECT_THAT([&] { generate_landscape({.imagery_size = size}); },
                    testing::ThrowsMessage<Error>(testing::HasSubstr("256 to 8192")));
    }
}

}  // namespace
}  // namespace overfly::sample
