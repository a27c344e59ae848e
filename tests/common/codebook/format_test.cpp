#include <gtest/gtest.h>

#include "common/base/error.hpp"
#include "common/codebook/decoder.hpp"
#include "common/codebook/tile_table.hpp"
#include "common/codebook/wire.hpp"
#include "tests/common/codebook/random_level.hpp"

namespace overfly::codebook {
namespace {

/// One block, over an atlas of two flat DXT1 blocks: black, then white.
Level black_and_white() {
    return {
        {0, 0, 16, 16}, {4, 4}, {8, 4}, {0, 0, 0, 0, 0, 0, 0, 0, 255, 255, 255, 255, 0, 0, 0, 0}};
}

TEST(CodebookFormat, GivesBackWhatWasPackedAndSent) {
    for (unsigned seed = 0; seed < 50; ++seed) {
        const RandomLevel random(seed);
        const Rect& area = random.level.area;
        EXPECT_EQ(unpack_transforms(random.level), random.transforms) << seed;
        EXPECT_EQ(unpack_error_map(random.errors, area), random.error_blocks) << seed;
        EXPECT_EQ(read_level(write_level(random.level)), random.level) << seed;
        EXPECT_EQ(read_error_map(write_error_map(random.errors, area), area), random.errors)
            << seed;
        EXPECT_EQ(read_page(write_page(random.pages[0])), random.pages[0]) << seed;
    }
}

TEST(CodebookFormat, KeepsItsBits) {
    const std::vector<Transform> transforms{
        {}, patch_transform(4, 0, 4), {Source::public_match, 9, {20, 21, {0, -1, 1, 0}}, 1}};
    EXPECT_EQ(pack_transforms(transforms), (Words{0x00010406, 0x1800c02c, 0xd82a82a0, 0x0060a000}));
    const std::vector<ErrorBlock> blocks{{1, 2, {9, -1, 1}, {1, 0, 1}}};
    EXPECT_EQ(pack_error_map(blocks).words, (Words{1, 2, 5, 0, 0x1e9, 0}));
}

TEST(CodebookFormat, SpendsNothingOnMapsThatSayNothing) {
    EXPECT_TRUE(pack_transforms(std::vector<Transform>(1024)).empty());
    EXPECT_TRUE(pack_error_map(std::vector<ErrorBlock>(4096)).words.empty());
}

TEST(CodebookFormat, KeepsTheLargestTableAndPageWithinTheirBounds) {
    const PartInfo part{200'000, 200'000, 65'025};
    const LevelInfo level{65'025, part, part, std::vector(max_pages_per_level, max_pages - 1)};
    const Bytes bytes = write_table({level, level});
    EXPECT_LE(bytes.size(), max_table_bytes);
    EXPECT_EQ(read_table(bytes), (TileTable{level, level}));

    Bytes noise(page_bytes);
    std::ranges::generate(noise, std::mt19937(1));
    EXPECT_LE(write_page(noise).size(), max_page_wire_bytes);
    EXPECT_EQ(read_page(write_page(noise)), noise);
}

TEST(CodebookDecoder, BleedsNothingBetweenTheBaseAndAPatchBesideIt) {
    Level level = black_and_white();
    const Decoder base_alone(level, {}, {});
    level.transform_map = pack_transforms(std::vector{patch_transform(4, 0, 4)});
    const Decoder patched(level, {}, {});
    for (int step = -8; step < 72; ++step) {
        EXPECT_NEAR(base_alone.sample(step / 4.0F, 3)[0], 0, 0.01);
        EXPECT_NEAR(patched.sample(step / 4.0F, 3)[0], 255 - neutral_grey, 0.01);
    }
}

TEST(CodebookDecoder, HasNoStepBetweenBlocks) {
    const RandomLevel random(5);
    const Decoder decoder(random.level, random.errors, random.page_source());
    const Rect& area = random.level.area;
    for (int half = 2 * area.x0; half <= 2 * area.x1; ++half) {
        for (int y = area.y0; y < area.y1; ++y) {
            const Colour step =
                decoder.sample(half / 2.0F + 0.001F, y) - decoder.sample(half / 2.0F - 0.001F, y);
            ASSERT_LT(dot(step, step), 2) << half / 2.0 << ", " << y;
        }
    }
}

TEST(CodebookDecoder, RefusesABlockOutsideItsCodebook) {
    Level level = black_and_white();
    level.transform_map = pack_transforms(std::vector{patch_transform(4, 0, 8)});
    EXPECT_THROW(read_level(write_level(level)), Error);
}

TEST(CodebookWire, RefusesEveryTruncation) {
    const RandomLevel random(3);
    const auto refuses = [](const Bytes& bytes, auto read) {
        for (std::size_t size = 0; size < bytes.size(); ++size)
            EXPECT_THROW(read(ByteSpan(bytes).first(size)), Error) << size;
    };
    refuses(write_level(random.level), read_level);
    refuses(write_page(random.pages[0]), read_page);
    refuses(write_table({}), read_table);
    refuses(write_error_map(random.errors, random.level.area),
            [&](ByteSpan bytes) { return read_error_map(bytes, random.level.area); });
}

// The sanitizers' build is what sees an access out of bounds.
TEST(CodebookWire, DecodesDamagedDataToFiniteColoursOrRefusesIt) {
    std::mt19937 chance(1);
    int refused = 0;
    for (unsigned round = 0; round < 1500; ++round) {
        RandomLevel random(round % 40);
        // Damage before the entropy coder reaches the maps' own checks, and damage after it, its.
        Words& words = round % 4 == 0 ? random.level.transform_map : random.errors.words;
        if (round % 4 < 2 && !words.empty()) words[chance() % words.size()] ^= 1U << chance() % 32;
        std::array parts{write_level(random.level),
                         write_error_map(random.errors, random.level.area)};
        if (round % 4 >= 2) parts[round % 2][chance() % 24] = chance();
        try {
            const Level level = read_level(parts[0]);
            const Decoder decoder(level, read_error_map(parts[1], level.area),
                                  random.page_source());
            const ColourPlane shown = decoder.samples(level.area.grown(1));
            ASSERT_TRUE(std::ranges::all_of(shown.values(),
                                            [](Colour c) { return std::isfinite(dot(c, c)); }));
        } catch (const Error&) {
            ++refused;
        }
    }
    EXPECT_GT(refused, 300);
}

}  // namespace
}  // namespace overfly::codebook
