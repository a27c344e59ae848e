#include <random>

#include <glm/geometric.hpp>
#include <gtest/gtest.h>

#include "common/picture/difference.hpp"
#include "testing/scenery/ground.hpp"
#include "testing/scenery/measures.hpp"

namespace overfly::terrain {
namespace {

using dataset::Kind;
using dataset::TileKey;
using testing::LocalDataset;

constexpr TileKey centre{Kind::imagery, 0, 1, 1};

stream::Layers all_bands(int layers) {
    return {layers, layers, layers};
}

/// 3×3 tiles of even texture, with the centre tile in the middle of the picture.
class Seams : public ::testing::Test {
protected:
    testing::TemporaryFolder folder;
    LocalDataset dataset{bake(folder, {testing::textured_imagery(1536)})};
    camera::View view = dataset.top_down({767.5, 767.5}, 640);
    Rect tile{64, 64, 576, 576};
    Settings settings = testing::plain_settings();
};

TEST_F(Seams, ContinuousMasksRemoveTheStepInDetailAndLeaveTheMiddleAlone) {
    render::Offscreen offscreen;
    testing::TileRenderer renderer(dataset, offscreen);
    const Image full = renderer.draw(view, settings, dataset.tiles());
    const auto draw = [&](Smoothing smoothing, const stream::TileSet& tiles) {
        settings.masks.smoothing = smoothing;
        return renderer.draw(view, settings, tiles);
    };
    const auto jump = [&](Smoothing smoothing, const stream::TileSet& tiles) {
        return testing::detail_jump(draw(smoothing, tiles), full, tile);
    };
    const stream::TileSet ahead =
        dataset.tiles([](const TileKey& key) { return all_bands(key == centre ? 7 : 4); });
    EXPECT_LT(jump(Smoothing::continuous, ahead), 0.25 * jump(Smoothing::off, ahead));

    settings.layout = Layout::three_by_three;
    settings.levels = {0, 2, 4};
    const double bare = jump(Smoothing::off, dataset.tiles());
    EXPECT_GT(bare, 0.5);
    EXPECT_LT(jump(Smoothing::paper, dataset.tiles()), 0.6 * bare);
    EXPECT_LT(jump(Smoothing::continuous, dataset.tiles()), 0.1 * bare);
    const Rect middle = tile.grown(-140);
    EXPECT_LT(picture::mean_squared_error(
                  testing::crop(draw(Smoothing::continuous, dataset.tiles()), middle),
                  testing::crop(full, middle)),
              0.01);

    // The paper's layout: the four neighbours have level 2, and the corners nothing of their own.
    std::map<TileKey, int> levels;
    for (const TileReport& report : renderer.scene().inspected.tiles)
        levels[report.key] = report.level;
    EXPECT_EQ(levels, (std::map<TileKey, int>{{centre, 0},
                                              {centre.moved(-1, 0), 2},
                                              {centre.moved(1, 0), 2},
                                              {centre.moved(0, -1), 2},
                                              {centre.moved(0, 1), 2},
                                              {centre.parent(), 4}}));
}

TEST_F(Seams, EqualLossyTilesMeetWithNoLineAndNoBlur) {
    for (const int layers : {2, 3, 4, 7}) {
        const stream::TileSet tiles =
            dataset.tiles([&](const TileKey&) { return all_bands(layers); });
        const auto tile_with = [&](Smoothing smoothing) {
            settings.masks.smoothing = smoothing;
            return SceneBuilder(dataset.manifest())
                .build(view, settings, tiles)
                ->mesh->imagery->find(centre)
                ->colours;
        };
        // The step from the tile's last column into the next tile, against the same step inside it.
        const auto line = [](const Image& drawn_tile) {
            const auto step = [&](int x) {
                double sum = 0;
                for (int y = 0; y < drawn_tile.height(); ++y)
                    sum +=
                        std::abs(drawn_tile.at(x + apron, y).g - drawn_tile.at(x + apron - 1, y).g);
                return sum;
            };
            double inside = 0;
            for (int x = 32; x < 512; x += 32) inside += step(x) / 15;
            return (step(0) + step(512)) / 2 / inside;
        };
        const Image joined = tile_with(Smoothing::continuous);
        const Image bare = tile_with(Smoothing::off);
        EXPECT_LT(line(joined), 1.3) << layers;
        if (layers < 4) {
            EXPECT_GT(line(bare), 1.6) << layers;
        }
        const Rect near_border{apron + 2, 100, apron + 14, 400};
        EXPECT_NEAR(
            testing::fine_detail(joined, near_border) / testing::fine_detail(bare, near_border), 1,
            0.03);
    }
}

TEST_F(Seams, TilesDoNotDependOnTheOrderOfArrivalAndAgreeAcrossBorders) {
    std::mt19937 random(1);
    std::map<TileKey, stream::Layers> arrived;
    SceneBuilder gradual(dataset.manifest());
    for (int round = 0; round < 40; ++round) {
        for (int i = 0; i < (round == 0 ? 30 : 1); ++i) {
            const TileKey key = random() % 8 == 0
                                    ? centre.parent()
                                    : TileKey{Kind::imagery, 0, static_cast<int>(random() % 3),
                                              static_cast<int>(random() % 3)};
            arrived[key][random() % 3] += 2;
        }
        const stream::TileSet tiles =
            dataset.tiles([&](const TileKey& key) { return arrived[key]; });
        const auto drawn_tiles = gradual.build(view, settings, tiles)->mesh->imagery;
        if (round % 5 != 4) continue;
        const auto fresh =
            SceneBuilder(dataset.manifest()).build(view, settings, tiles)->mesh->imagery;
        for (int node = 0; node < fresh->size(); ++node) {
            ASSERT_TRUE(drawn_tiles->find(fresh->tile(node)->key)->colours ==
                        fresh->tile(node)->colours)
                << round;
        }
        const Image& middle = drawn_tiles->find(centre)->colours;
        EXPECT_TRUE(testing::crop(middle, {512, 0, 528, 528}) ==
                    testing::crop(drawn_tiles->find(centre.moved(1, 0))->colours, {0, 0, 16, 528}));
        EXPECT_TRUE(testing::crop(middle, {0, 512, 528, 528}) ==
                    testing::crop(drawn_tiles->find(centre.moved(0, 1))->colours, {0, 0, 528, 16}));
    }
}

TEST_F(Seams, ANeighboursNewLayerRedoesOnlyTheStripsBesideIt) {
    SceneBuilder builder(dataset.manifest());
    stream::TileSet tiles = dataset.tiles();
    const TileKey late = centre.moved(1, 0);
    tiles[late] = std::make_shared<stream::Tile>(tiles[late]->truncated({99, 99, 5}));
    builder.build(view, settings, tiles);
    EXPECT_EQ(builder.build(view, settings, tiles)->work.samples_synthesised, 0);
    const BuildWork work = builder.build(view, settings, dataset.tiles())->work;
    EXPECT_EQ(work.tiles_decoded, 1);
    EXPECT_GT(work.tiles_made, 3);
    // The tile itself, and about a quarter of each of its five neighbours.
    EXPECT_LT(work.samples_synthesised, 2.5 * drawn_side(0) * drawn_side(0));
}

TEST(Levels, ThePictureDoesNotShiftAsItRefines) {
    const testing::TemporaryFolder folder;
    const LocalDataset dataset(
        bake(folder, {.imagery = testing::textured_imagery(1100), .flags = {"--lossless"}}));
    render::Offscreen offscreen;
    testing::TileRenderer renderer(dataset, offscreen);
    const camera::View view = dataset.top_down({511.5, 511.5}, 400);
    Settings settings = testing::plain_settings();
    const Image full = renderer.draw(view, settings, dataset.tiles());
    EXPECT_GT(picture::psnr_db(
                  full, testing::crop(testing::textured_imagery(1100), {312, 312, 712, 712})),
              55);
    for (const float texel_px : {3.F, 6.F, 12.F}) {
        settings.texel_px = texel_px;
        const Image coarse = renderer.draw(view, settings, dataset.tiles());
        EXPECT_LT(picture::psnr_db(coarse, full), 40);
        EXPECT_LT(glm::length(testing::shift_px(coarse, full)), 0.03) << texel_px;
    }
}

}  // namespace
}  // namespace overfly::terrain
