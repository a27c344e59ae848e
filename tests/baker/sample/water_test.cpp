#include "baker/sample/water.hpp"

#include <gtest/gtest.h>

#include "baker/sample/relief.hpp"

namespace overfly::sample {
namespace {

// The most that the ground along a path stands above any point before.
float greatest_climb_m(const Plane& heights_m, const Path& path) {
    float lowest_m = value_at(heights_m, path.front());
    float climb_m = 0;
    for (const Point point : path) {
        lowest_m = std::min(lowest_m, value_at(heights_m, point));
        climb_m = std::max(climb_m, value_at(heights_m, point) - lowest_m);
    }
    return climb_m;
}

class Water : public testing::TestWithParam<std::uint32_t> {};

TEST_P(Water, RunsDownhillThroughALevelLakeAndOutToTheSouth) {
    const Noise noise(GetParam());
    const Valley valley = plan_valley(noise);
    Plane heights_m = raise_relief(valley, noise, 384, GetParam());
    const std::vector<Stream> streams = trace_streams(valley, noise, heights_m);
    carve_water(heights_m, valley, streams);

    ASSERT_GT(streams.size(), 20U);
    for (const Stream& stream : streams) {
        // A torrent is narrower than a cell, so its banks show in the heights along it.
        EXPECT_LT(greatest_climb_m(heights_m, stream.path),
                  stream.is_river ? 0.05F : cell_m(384) / 4);
    }
    for (const Point end :
         {streams[0].path.back(), streams[1].path.back(), streams[2].path.front()}) {
        EXPECT_LT(value_at(valley.lake_distance_m, end), 0);
    }
    EXPECT_GT(streams[2].path.back().y, side_m - 10);
    int uneven_cells = 0;
    for_cells_near(heights_m, {0, 0}, {side_m, side_m}, 0, [&](float height_m, Point point) {
        uneven_cells += value_at(valley.lake_distance_m, point) < 0 && height_m != lake_level_m;
    });
    EXPECT_EQ(uneven_cells, 0);
}

INSTANTIATE_TEST_SUITE_P(Seeds, Water, testing::Values(1U, 2U, 0xFFFFFFFFU));

}  // namespace
}  // namespace overfly::sample
