#include <gtest/gtest.h>

#include "client/terrain/codebook_stack.hpp"
#include "common/codebook/decoder.hpp"
#include "common/picture/difference.hpp"
#include "testing/scenery/ground.hpp"
#include "testing/scenery/measures.hpp"

namespace overfly::terrain {
namespace {

using dataset::Kind;
using dataset::TileKey;
using testing::LocalDataset;

constexpr TileKey first_tile{Kind::imagery, 0, 0, 0};
/// DXT1's thirds and the filter's 8-bit weights, in the base and again in the detail.
constexpr float rounding = 4;

Settings drawing(Textures textures) {
    Settings settings = testing::plain_settings();
    settings.textures = textures;
    return settings;
}

/// 2×2 tiles of even texture and a sliver past them, under one root.
class Codebooks : public ::testing::Test {
protected:
    /// Of the first four tiles' finest level.
    std::vector<codebook::Decoder> decoders(bool corrected) const {
        std::vector<codebook::Decoder> all;
        for (int tile = 0; tile < 4; ++tile) {
            const stream::CodebookLevel& level =
                dataset.tiles().at(first_tile.moved(tile % 2, tile / 2))->codebook->levels[0];
            all.emplace_back(*level.picture, corrected ? *level.errors : codebook::ErrorMap{},
                             [&](int number) { return *level.pages.at(number); });
        }
        return all;
    }

    /// With `strip` applied to every codebook tile.
    stream::TileSet without(
        const std::function<void(const TileKey&, stream::CodebookTile&)>& strip) const {
        stream::TileSet tiles;
        for (const auto& [key, whole] : dataset.tiles()) {
            stream::Tile tile = *whole;
            stream::CodebookTile parts = *tile.codebook;
            strip(key, parts);
            tile.codebook = std::make_shared<stream::CodebookTile>(parts);
            tiles[key] = std::make_shared<stream::Tile>(tile);
        }
        return tiles;
    }

    testing::TemporaryFolder folder;
    LocalDataset dataset{
        bake(folder, {.imagery = testing::textured_imagery(1040), .flags = {"--codebooks"}})};
    render::Offscreen offscreen;
    testing::TileRenderer renderer{dataset, offscreen};
};

TEST_F(Codebooks, ThePictureIsTheDecodersFilteredAcrossBlocksAndTiles) {
    constexpr int side_px = 256;
    for (const Textures textures : {Textures::codebook, Textures::codebook_corrected}) {
        const auto tiles = decoders(textures == Textures::codebook_corrected);
        const auto expected = [&](float x, float y) {
            const std::array next{std::clamp(x - 511, 0.F, 1.F), std::clamp(y - 511, 0.F, 1.F)};
            codebook::Colour sum{};
            for (int tile = 0; tile < 4; ++tile) {
                const bool right = tile % 2 == 1;
                const bool below = tile >= 2;
                sum += codebook::clamped(
                           tiles[tile].sample(right ? x - 512 : x, below ? y - 512 : y)) *
                       (right ? next[0] : 1 - next[0]) * (below ? next[1] : 1 - next[1]);
            }
            return sum;
        };
        for (const float zoom : {1.F, 7.F}) {
            const Image drawn = renderer.draw(dataset.top_down({511.5, 511.5}, side_px, zoom),
                                              drawing(textures), dataset.tiles());
            const auto position = [&](int px) {
                return 511.5F + (static_cast<float>(px) - 127.5F) / zoom;
            };
            for (int i = 0; i < side_px * side_px; ++i) {
                const int x = i % side_px;
                const int y = i / side_px;
                const codebook::Colour miss =
                    codebook::colour_of(drawn.at(x, y)) - expected(position(x), position(y));
                // A rim has whole samples only, and misses the base's bends between them.
                const bool on_rim =
                    std::min(std::abs(position(x) - 511.5), std::abs(position(y) - 511.5)) <= 0.5;
                ASSERT_LE(std::max({std::abs(miss[0]), std::abs(miss[1]), std::abs(miss[2])}),
                          on_rim ? rounding + 2 : rounding)
                    << "at " << x << ", " << y << ", zoom " << zoom;
            }
        }
    }
}

TEST_F(Codebooks, MinifiedGroundDoesNotShimmerEvenPastTheCoarsestLevel) {
    // Half a pixel's move changes an aliased picture about as much as its whole contrast.
    const auto flicker = [&](const Settings& settings, double zoom) {
        const int side_px = std::min(static_cast<int>(900 * zoom), 128);
        const auto from = [&](double moved_px) {
            return renderer.draw(dataset.top_down({520 + moved_px / zoom, 520}, side_px, zoom),
                                 settings, dataset.tiles());
        };
        return std::sqrt(picture::mean_squared_error(from(0), from(0.5)));
    };
    for (const double zoom : {0.6, 0.3, 0.15, 0.05}) {
        EXPECT_LT(flicker(drawing(Textures::codebook_corrected), zoom),
                  1.5 * flicker(drawing(Textures::jpeg2000), zoom))
            << zoom;
    }
}

TEST_F(Codebooks, TheSpecialisedProgramsDrawWhatTheGeneralOneDoesFromAbove) {
    for (const Textures textures : {Textures::codebook, Textures::codebook_corrected}) {
        Settings quick = drawing(textures);
        quick.anisotropy = 1;
        for (const auto& [zoom, least_db] : {std::pair{3.0, 55}, {0.6, 38}}) {
            const camera::View view = dataset.top_down({511.5, 511.5}, 256, zoom);
            EXPECT_GT(picture::psnr_db(renderer.draw(view, quick, dataset.tiles()),
                                       renderer.draw(view, drawing(textures), dataset.tiles())),
                      least_db);
        }
    }
}

TEST_F(Codebooks, MasksHideTheStepToANeighbourThatLacksALevelOrItsErrorMap) {
    const camera::View view = dataset.top_down({767.5, 767.5}, 544);
    const TileKey sharp = first_tile.moved(1, 1);
    Settings settings = drawing(Textures::codebook_corrected);
    const Image full = renderer.draw(view, settings, dataset.tiles());
    for (const bool lacks_picture : {true, false}) {
        const auto all_behind = [&](std::optional<TileKey> but) {
            return without([&](const TileKey& key, stream::CodebookTile& parts) {
                if (key == but || key.tier > 0) return;
                parts.levels[0].errors = nullptr;
                if (lacks_picture) parts.levels = {};
            });
        };
        const auto jump = [&](Smoothing smoothing, const stream::TileSet& drawn) {
            settings.masks.smoothing = smoothing;
            return testing::detail_jump(renderer.draw(view, settings, drawn), full,
                                        {16, 16, 528, 528});
        };
        // Tiles are encoded apart, so even equals differ a little.
        const double among_equals = jump(Smoothing::off, all_behind({}));
        const stream::TileSet tiles = all_behind(sharp);
        const double bare = jump(Smoothing::off, tiles);
        EXPECT_GT(bare, 0.3);
        EXPECT_LT(jump(Smoothing::continuous, tiles), among_equals + 0.1 * bare);
        const Rect middle{100, 100, 444, 444};
        EXPECT_EQ(testing::crop(renderer.draw(view, settings, tiles), middle),
                  testing::crop(full, middle));
    }
}

TEST_F(Codebooks, ArrivalsAndChangesOfFormFadeInAndLeaveNothingBehindOnTheGpu) {
    const camera::View view = dataset.view({520, 900}, 120, 0, -40, {60, 192, 108});
    const stream::TileSet roots = without([](const TileKey& key, stream::CodebookTile& parts) {
        if (key.tier == 0) parts.levels = {};
    });
    SceneBuilder builder(dataset.manifest());
    render::GpuScene& gpu_scene = offscreen.gpu_scene();
    Image last = offscreen.draw(builder.build(view, drawing(Textures::codebook), roots),
                                dataset.site(), view, testing::plain_look);
    for (const Textures textures : {Textures::codebook, Textures::codebook_corrected,
                                    Textures::jpeg2000, Textures::codebook}) {
        const Image before = last;
        gpu_scene.offer(builder.build(view, drawing(textures), dataset.tiles(), /*follows=*/true));
        double largest = 0;
        while (gpu_scene.busy()) {
            gpu_scene.advance(1.0 / 30, 200'000);
            const Image next = offscreen.draw(dataset.site(), view, testing::plain_look);

            largest =
                std::max(largest, picture::mean_squared_error(next, std::exchange(last, next)));
        }
        // Each coat of a fade is rounded to whole grey levels.
        EXPECT_LT(std::sqrt(largest),
                  0.6 + 0.15 * std::sqrt(picture::mean_squared_error(before, last)));

        render::GpuScene fresh;
        fresh.show(
            SceneBuilder(dataset.manifest()).build(view, drawing(textures), dataset.tiles()));
        EXPECT_EQ(gpu_scene.texture_bytes(), fresh.texture_bytes());
        EXPECT_FALSE(
            builder.build(view, drawing(textures), dataset.tiles(), /*follows=*/true)->fades);
    }
}

TEST_F(Codebooks, TheyTakeAFractionOfDxt1sMemoryAndKeepToABudget) {
    const camera::View view = dataset.top_down({511.5, 511.5}, 1000);
    const auto bytes = [&](Settings settings) {
        settings.gpu_format = GpuFormat::dxt1;
        offscreen.gpu_scene().show(
            SceneBuilder(dataset.manifest()).build(view, settings, dataset.tiles()));
        return static_cast<double>(offscreen.gpu_scene().texture_bytes());
    };
    const double dxt1 = bytes(drawing(Textures::jpeg2000));
    EXPECT_LT(bytes(drawing(Textures::codebook)), 0.25 * dxt1);
    Settings corrected = drawing(Textures::codebook_corrected);
    EXPECT_LT(bytes(corrected), 0.85 * dxt1);
    EXPECT_NEAR(bytes(corrected), offscreen.gpu_scene().scene()->imagery_bytes.codebook_corrected,
                0.01 * dxt1);
    corrected.gpu_budget_bytes = 400'000;
    EXPECT_LE(bytes(corrected), 200'000);
}

TEST(CodebookGround, HolesAndShadingAreThoseOfTheDecodedImagery) {
    const testing::TemporaryFolder folder;
    Image imagery(600, 600, Rgba{120, 140, 90, 255});
    for (int i = 0; i < 600 * 600; ++i) {
        if (std::hypot(i % 600 - 500, i / 600 - 300) < 60) imagery.values()[i].a = 0;
    }
    const LocalDataset dataset(bake(folder, {.imagery = imagery,
                                             .heights_m = testing::rough_hills(600, 120),
                                             .flags = {"--codebooks"}}));
    render::Offscreen offscreen;
    testing::TileRenderer renderer(dataset, offscreen);
    const camera::View view = dataset.view({450, 550}, 250, 0, -40, {60, 320, 180});
    const Image decoded = renderer.draw(view, {}, dataset.tiles());
    const std::size_t normal_bytes =
        offscreen.gpu_scene().texture_bytes() - offscreen.gpu_scene().imagery_bytes();
    EXPECT_GT(picture::psnr_db(
                  renderer.draw(view, {.textures = Textures::codebook}, dataset.tiles()), decoded),
              42);
    EXPECT_LT(offscreen.gpu_scene().texture_bytes() - offscreen.gpu_scene().imagery_bytes(),
              normal_bytes * 55 / 100);
}

TEST(CodebookGround, NormalsAreHalvedFromAfarAndStayInTheirPlace) {
    const testing::TemporaryFolder folder;
    const LocalDataset dataset(bake(folder, {Image(400, 400, {150, 150, 150, 255}),
                                             testing::rough_hills(400, 300),
                                             1000,
                                             "",
                                             0,
                                             0,
                                             {"--codebooks"}}));
    render::Offscreen offscreen;
    testing::TileRenderer renderer(dataset, offscreen);
    const auto normals_side = [&](double clearance_m) {
        const camera::View view = dataset.view({200, 200}, clearance_m, 0, -90, {});
        const Image exact = renderer.draw(view, {}, dataset.tiles());
        const Image packed = renderer.draw(view, {.textures = Textures::codebook}, dataset.tiles());
        EXPECT_GT(picture::psnr_db(packed, exact), 38);
        return renderer.scene().batches.front().surface.heights->texture->side;
    };
    EXPECT_EQ(normals_side(2500), drawn_side(0) / 2);
    EXPECT_EQ(normals_side(800), drawn_side(0));
}

TEST(Exaggeration, GivesThePictureOfGroundThatIsThatMuchHigherAlsoWhenItChanges) {
    const testing::TemporaryFolder folder;
    const Plane heights = testing::rough_hills(200, 60);
    const Plane tripled =
        testing::plane_of(200, [&](int x, int y) { return 3 * heights.at(x, y); });
    const LocalDataset low(bake(folder, {.heights_m = heights}, "low"));
    const LocalDataset high(bake(folder, {.heights_m = tripled}, "high"));
    const camera::View view = high.view({100, 190}, 200, 0, -25, {60, 320, 180});
    render::Offscreen offscreen;
    const Image expected = testing::TileRenderer(high, offscreen).draw(view, {}, high.tiles());
    testing::TileRenderer renderer(low, offscreen);
    EXPECT_LT(picture::psnr_db(renderer.draw(view, {}, low.tiles()), expected), 25);
    // Haze goes by true heights, so the two differ a little in that.
    EXPECT_GT(picture::psnr_db(renderer.draw(view, {.exaggeration = 3}, low.tiles()), expected),
              38);
}

}  // namespace
}  // namespace overfly::terrain
