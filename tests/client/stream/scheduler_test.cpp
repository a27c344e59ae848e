#include "client/stream/scheduler.hpp"

#include <queue>
#include <set>

#include <gtest/gtest.h>

#include "client/stream/pacer.hpp"
#include "client/stream/tile_store.hpp"
#include "common/base/error.hpp"

namespace overfly::stream {
namespace {

using dataset::Kind;
using dataset::TileKey;

constexpr int layer_count = 4;

/// Tiles whose every layer is twice the size of the one before, and removes half as much.
class Scheduler : public ::testing::Test {
protected:
    Scheduler() {
        manifest->imagery = manifest->heights =
            dataset::Pyramid{.tier_count = 2, .layer_count = layer_count};
    }

    int add(const TileKey& key, float weight, int parent = -1, Layers held = {1, 0, 0}) {
        dataset::TileHeader header;
        for (auto& band : header.chunks) {
            for (int layer = 0; layer < layer_count; ++layer)
                band.push_back({100U << layer, 64.F / static_cast<float>(1 << layer)});
        }
        store.add(key, 0, write_header(header, key));
        for (int band = 0; band < 3; ++band) {
            for (int layer = 0; layer < held[band]; ++layer)
                store.add(key, dataset::chunk_part(band, layer, layer_count), Bytes(100U << layer));
        }
        Need need{.key = key, .parent = parent};
        need.weights.fill(weight);
        need.exposed_weights = need.weights;
        demand.needs.push_back(need);
        return static_cast<int>(demand.needs.size()) - 1;
    }
    Choice choose(const ByteLimits& limits, Schedule schedule = Schedule::optimal) const {
        return stream::choose(demand, *manifest, store.tiles(), asked, limits, schedule);
    }

    std::shared_ptr<dataset::Manifest> manifest = std::make_shared<dataset::Manifest>();
    TileStore store{manifest};
    Demand demand;
    AskedSet asked;
};

TEST_F(Scheduler, BuysInFallingOrderOfGainPerByteAndEachPartOnce) {
    add({Kind::imagery, 1, 0, 0}, 1);
    add({Kind::imagery, 1, 1, 0}, 10);
    add({Kind::heights, 1, 0, 0}, 3);
    demand.needs.push_back(demand.needs[1]);  // Listed again, as for a view ahead.
    const Choice choice = choose({UINT32_MAX});
    EXPECT_EQ(choice.rated_ranges.at(0).range.key.x, 1);
    std::set<std::pair<TileKey, int>> parts;
    for (std::size_t i = 0; i < choice.rated_ranges.size(); ++i) {
        const RatedRange& rated_range = choice.rated_ranges[i];
        EXPECT_LE(rated_range.gain_per_byte, choice.rated_ranges[i > 0 ? i - 1 : 0].gain_per_byte);
        for (int part = 0; part < rated_range.range.count; ++part)
            EXPECT_TRUE(
                parts.emplace(rated_range.range.key, rated_range.range.first + part).second);
    }
    EXPECT_EQ(parts.size(), 3 * (3 * layer_count - 1));
}

TEST_F(Scheduler, NeverPassesABudgetAndLeavesLittleOfIt) {
    for (int x = 0; x < 5; ++x) add({Kind::imagery, 1, x, 0}, static_cast<float>(1 + x));
    for (std::uint64_t budget = 0; budget < 4000; budget += 37) {
        std::uint64_t bytes = 0;
        std::size_t parts = 0;
        for (const RatedRange& rated_range : choose({UINT32_MAX, budget}).rated_ranges) {
            bytes += rated_range.bytes;
            parts += rated_range.range.count;
        }
        EXPECT_TRUE(parts == 0 || link::reply_bytes_bound(parts, bytes) <= budget);
        EXPECT_GT(bytes + 450, budget);
    }
}

TEST_F(Scheduler, TheBaselinesOrderTheKindsAsNamed) {
    add({Kind::imagery, 1, 0, 0}, 1);
    add({Kind::heights, 1, 0, 0}, 1);
    const auto heights_share = [&](Schedule schedule) {
        std::array<double, 2> bytes{};
        for (const RatedRange& rated_range : choose({3000}, schedule).rated_ranges)
            bytes[static_cast<int>(rated_range.range.key.kind)] +=
                static_cast<double>(rated_range.bytes);
        return bytes[1] / (bytes[0] + bytes[1]);
    };
    EXPECT_EQ(heights_share(Schedule::mesh_first), 1);
    EXPECT_EQ(heights_share(Schedule::texture_first), 0);
    EXPECT_NEAR(heights_share(Schedule::constant_ratio), 0.5, 0.1);
    EXPECT_NEAR(heights_share(Schedule::paper), 0.5, 0.1);
    demand.heights_share = {{0.2, 0.2, 0.2, 0.2}};
    EXPECT_NEAR(heights_share(Schedule::paper), 0.2, 0.1);
    EXPECT_NEAR(heights_share(Schedule::constant_ratio), 0.5, 0.1);
    demand.heights_share = multiplexing::ShareCurve{};
    EXPECT_GT(heights_share(Schedule::paper), 0);
}

TEST_F(Scheduler, AThriftyViewAndItsPrefetchingStopAtTheSameGainPerByte) {
    // With a weight of 100, the layers gain about 62, 16, 4 and 1 for a byte.
    add({Kind::imagery, 1, 0, 0}, 100);
    add({Kind::imagery, 1, 1, 0}, 100);
    demand.needs[1].prefetch = true;
    demand.least_gain_per_byte = 10;
    for (const Need& need : demand.needs) {
        const Choice choice = choose({UINT32_MAX});
        std::uint64_t bytes = 0;
        for (const RatedRange& rated_range : choice.rated_ranges) bytes += rated_range.bytes;
        EXPECT_EQ(bytes, 200 + 2 * (100 + 200));
        EXPECT_EQ(choice.view_wants_more, !need.prefetch);
        EXPECT_EQ(choice.outstanding_bytes[0], need.prefetch ? 0 : bytes);
        asked[need.key].layers = {2, 2, 2};
    }
    EXPECT_TRUE(choose({UINT32_MAX}).rated_ranges.empty());
}

TEST_F(Scheduler, AParentsChunksWaitForTheHeadersOfChildrenThatMayReplaceThem) {
    const TileKey root{Kind::imagery, 1, 0, 0};
    const int parent = add(root, 0);
    demand.needs[parent].exposed = false;
    Need child{.key = root.child(0), .parent = parent};
    child.exposed_weights.fill(100);
    demand.needs.push_back(child);
    asked[child.key].header = true;
    EXPECT_TRUE(choose({UINT32_MAX}).rated_ranges.empty());
    asked[child.key].never_opens = true;
    EXPECT_FALSE(choose({UINT32_MAX}).rated_ranges.empty());
    demand.needs[parent].children_unknown = true;
    EXPECT_TRUE(choose({UINT32_MAX}).rated_ranges.empty());
}

TEST_F(Scheduler, AParentIsFetchedWhereAChildsMaskFadesIntoIt) {
    const TileKey root{Kind::imagery, 1, 0, 0};
    const int parent = add(root, 0);
    demand.needs[parent].exposed = false;
    demand.mask_loss = 0.05F;
    const int child = add(root.child(0), 100, parent, {4, 4, 4});
    EXPECT_TRUE(choose({UINT32_MAX}).rated_ranges.empty());
    demand.needs[child].sides_on_coarser_ground = 1;
    EXPECT_EQ(choose({UINT32_MAX}).rated_ranges.at(0).range.key, root);
}

TEST(TileErrors, AreMeansOverTheSamplesThatHoldData) {
    dataset::TileHeader header{.validity = {{0, 0, 192, 512}}};
    header.chunks[1] = {{100, 3}};
    header.children[0] = header.children[1] = dataset::TileSummary{.detail_energy = {8, 8}};
    const Tile tile = Tile::of(header, Wavelet::le_gall_53);
    EXPECT_FLOAT_EQ(tile.error(1), 8);
    EXPECT_FLOAT_EQ(tile.header->children[0]->detail_energy[0], 8);
    EXPECT_FLOAT_EQ(tile.header->children[1]->detail_energy[0], 16);
}

TEST(TileErrors, LieMostlyOnTheBusiestChildren) {
    dataset::TileHeader header;
    header.children.fill(dataset::TileSummary{.detail_energy = {4, 4}});
    EXPECT_FLOAT_EQ(error_factor_at(header, 5), 1);
    header.children[5]->detail_energy[0] = 34 * 34;
    EXPECT_FLOAT_EQ(error_factor_at(header, 5), 8.5);
    EXPECT_FLOAT_EQ(error_factor_at(header, 6), 0.5);
}

TEST_F(Scheduler, AParentIsFetchedOnlyWhileItsChildrenShowItsPicture) {
    const TileKey root{Kind::imagery, 1, 0, 0};
    const int parent = add(root, 0);
    demand.needs[parent].exposed = false;
    add(root.child(0), 100, parent, {0, 0, 0});
    demand.needs.back().tolerance[0] = INFINITY;
    const auto chooses_parent = [&] {
        return std::ranges::count(choose({UINT32_MAX}).rated_ranges, root,
                                  [](const RatedRange& p) { return p.range.key; }) > 0;
    };
    EXPECT_TRUE(chooses_parent());
    demand.needs.back().tolerance[0] = 0;
    asked[root.child(0)].layers[0] = layer_count;
    EXPECT_FALSE(chooses_parent());
}

TEST_F(Scheduler, FillsAGapWithoutFetchingWhatLiesAboveIt) {
    const TileKey key{Kind::imagery, 1, 0, 0};
    add(key, 1, -1, {4, 4, 0});
    store.add(key, dataset::chunk_part(2, 1, layer_count), Bytes(200));
    const Choice choice = choose({UINT32_MAX});
    ASSERT_EQ(choice.rated_ranges.size(), 1);
    EXPECT_EQ(choice.rated_ranges[0].bytes, 100);
}

TEST_F(Scheduler, PrefetchesOnlyOnceTheViewHasAllItNeeds) {
    add({Kind::imagery, 1, 0, 0}, 0.001F, -1, {4, 4, 3});
    add({Kind::imagery, 1, 1, 0}, 1000);
    demand.needs[1].prefetch = true;
    EXPECT_EQ(choose({UINT32_MAX}).rated_ranges.size(), 1);
    asked[demand.needs[0].key].layers[2] = layer_count;
    EXPECT_FALSE(choose({UINT32_MAX}).view_wants_more);
    EXPECT_TRUE(choose({UINT32_MAX}).rated_ranges.at(0).prefetch);
}

TEST_F(Scheduler, TheStoreEvictsTheLongestUnusedButNeverARootAndRefusesWrongSizes) {
    const TileKey root{Kind::imagery, 1, 0, 0};
    add(root, 1);
    for (int child = 0; child < 3; ++child) {
        store.begin_round();
        add(root.child(child), 1);
    }
    EXPECT_THROW(store.add(root, 2, Bytes(7)), Error);
    store.evict_to(store.size_bytes() - 1);
    EXPECT_FALSE(store.tiles().contains(root.child(0)));
    EXPECT_TRUE(store.tiles().contains(root.child(1)));
    store.evict_to(0);
    EXPECT_EQ(store.tiles().size(), 2);
    EXPECT_TRUE(store.tiles().contains(root) && store.tiles().contains(root.child(2)));
}

TEST(Pacer, FillsASimulatedLinkWithLittleQueued) {
    for (const auto& [bytes_per_s, round_trip_s] :
         {std::pair{125e3, 0.1}, {12e3, 0.6}, {5e6, 0.03}}) {
        struct Flight {
            link::RequestId id;
            std::uint64_t bytes;
            double arrives_s;
        };
        Pacer pacer;
        std::queue<Flight> flights;
        link::RequestId next = 1;
        double free_s = 0;
        double delivered = 0;
        double longest_wait_s = 0;
        const double warm_s = 15 * round_trip_s;
        for (int tick = 0; tick < 100 * 115; ++tick) {
            const double now_s = tick * round_trip_s / 100;
            for (; !flights.empty() && flights.front().arrives_s <= now_s; flights.pop()) {
                pacer.delivered(flights.front().id, flights.front().bytes, now_s);
                if (now_s > warm_s) delivered += static_cast<double>(flights.front().bytes);
            }
            while (const std::uint64_t bytes = pacer.room_bytes(now_s)) {
                free_s = std::max(free_s, now_s + round_trip_s) +
                         static_cast<double>(bytes) / bytes_per_s;
                pacer.sent(next, bytes, now_s);
                flights.push({next++, bytes, free_s});
                if (now_s > warm_s) longest_wait_s = std::max(longest_wait_s, free_s - now_s);
            }
        }
        EXPECT_GT(delivered / (100 * round_trip_s * bytes_per_s), 0.97) << bytes_per_s;
        EXPECT_LT(longest_wait_s, 2.2 * round_trip_s + 0.025) << bytes_per_s;
    }
}

}  // namespace
}  // namespace overfly::stream
