#include "common/dxt/texture.hpp"

#include <cstring>
#include <random>

#include <gmock/gmock.h>

#include "common/base/error.hpp"
#include "common/dxt/dds.hpp"
#include "tests/common/dxt/samples.hpp"

namespace overfly::dxt {
namespace {

using ::testing::HasSubstr;
using ::testing::StartsWith;

double mean_red(const Image& image) {
    double sum = 0;
    for (const Rgba texel : image.values()) sum += texel.r;
    return sum / static_cast<double>(image.values().size());
}

TEST(DxtMipmaps, HalveEachSideDownToOneTexel) {
    const Texture texture = encode_texture(photo_like(37, 5, 1), {}, Mipmaps::all);
    std::vector<std::pair<int, int>> sizes;
    for (int level = 0; level < std::ssize(texture.levels); ++level) {
        const Image image = decode_level(texture, level);
        sizes.emplace_back(image.width(), image.height());
    }
    EXPECT_EQ(sizes,
              (std::vector<std::pair<int, int>>{{37, 5}, {18, 2}, {9, 1}, {4, 1}, {2, 1}, {1, 1}}));
    EXPECT_THROW(decode_level(texture, 6), Error);
}

TEST(DxtMipmaps, KeepTheMeanAtEvenAndOddSizes) {
    for (const Image& image : {noise(128, 128, 2), noise(127, 129, 3)})
        EXPECT_NEAR(mean_red(next_mipmap(image, false)), mean_red(image), 0.03);
}

TEST(DxtMipmaps, ShareTheMiddleTexelOfAnOddSide) {
    Image image(5, 1, {0, 0, 0, 255});
    image.at(2, 0).r = 250;
    image.at(4, 0).g = 250;
    const Image next = next_mipmap(image, false);
    EXPECT_THAT(next.values(), ::testing::ElementsAre(Rgba{50, 0, 0, 255}, Rgba{50, 100, 0, 255}));
}

TEST(DxtMipmaps, KeepHiddenColoursOut) {
    Image image(2, 2, {0, 255, 0, 0});
    image.at(0, 0) = {200, 0, 0, 255};
    EXPECT_EQ(next_mipmap(image, true).at(0, 0), (Rgba{200, 0, 0, 64}));
    EXPECT_EQ(next_mipmap(Image(2, 2, {9, 8, 7, 0}), true).at(0, 0), (Rgba{9, 8, 7, 0}));
}

TEST(DxtFormatFor, IsTheSmallestThatKeepsAlpha) {
    EXPECT_EQ(format_for(photo_like(8, 8, 1)), Format::dxt1);
    EXPECT_EQ(format_for(with_holes(photo_like(8, 8, 1), 2)), Format::dxt1_alpha);
    EXPECT_EQ(format_for(noise(8, 8, 1)), Format::dxt5);
}

Texture sample_texture(Format format = Format::dxt1_alpha) {
    return encode_texture(noise(13, 6, 4), {.format = format}, Mipmaps::all);
}

Bytes with_word(Bytes file, std::size_t offset, std::uint32_t value) {
    std::memcpy(&file.at(offset), &value, sizeof value);
    return file;
}

Bytes with_dx10_header(const Texture& texture, std::uint32_t dxgi_format,
                       std::uint32_t array_size = 1) {
    Bytes file = with_word(write_dds(texture), 84, 0x30315844);
    Bytes extension;
    for (const std::uint32_t word : {dxgi_format, 3U, 0U, array_size, 0U})
        ByteWriter(extension).u32(word);
    file.insert(file.begin() + 128, extension.begin(), extension.end());
    return file;
}

std::string complaint(ByteSpan file) {
    try {
        read_dds(file, "a.dds");
    } catch (const Error& error) {
        return error.what();
    }
    return "";
}

TEST(Dds, ReadsWhatItWrote) {
    for (const Format format : {Format::dxt1_alpha, Format::dxt5})
        EXPECT_EQ(read_dds(write_dds(sample_texture(format)), "a.dds"), sample_texture(format));
}

TEST(Dds, WritesTheClassicHeader) {
    Bytes expected(128);
    const std::array<std::array<std::uint32_t, 2>, 11> words{{{0, 0x20534444},
                                                              {4, 124},
                                                              {8, 0xa1007},
                                                              {12, 6},
                                                              {16, 13},
                                                              {20, 64},
                                                              {28, 4},
                                                              {76, 32},
                                                              {80, 4},
                                                              {84, 0x31545844},
                                                              {108, 0x401008}}};
    for (const auto& [offset, value] : words) expected = with_word(expected, offset, value);
    Bytes file = write_dds(sample_texture());
    EXPECT_EQ(file.size(), 128 + 64 + 16 + 8 + 8);
    file.resize(128);
    EXPECT_EQ(file, expected);
}

TEST(Dds, ReadsTheDx10Header) {
    EXPECT_EQ(read_dds(with_dx10_header(sample_texture(), 72), "a.dds"), sample_texture());
    EXPECT_EQ(read_dds(with_dx10_header(sample_texture(Format::dxt5), 77), "a.dds"),
              sample_texture(Format::dxt5));
}

TEST(Dds, NamesTheFileAtEveryTruncation) {
    for (const Bytes& file :
         {write_dds(sample_texture()), with_dx10_header(sample_texture(), 71)}) {
        for (std::size_t size = 0; size < file.size(); ++size)
            ASSERT_THAT(complaint(ByteSpan(file).first(size)), StartsWith("a.dds is ")) << size;
    }
}

TEST(Dds, SaysWhatIsWrongWithAHeader) {
    const Bytes file = write_dds(sample_texture());
    const std::vector<std::pair<Bytes, const char*>> cases{
        {with_word(file, 0, 0), "not a DDS file"},
        {with_word(file, 4, 7), "header claims 7 bytes"},
        {with_word(file, 12, 0), "size of 13x0"},
        {with_word(file, 16, UINT32_MAX), "size of 4294967295x6"},
        {with_word(with_word(file, 12, 1 << 24), 16, 1 << 24), "cut short: level 0"},
        {with_word(file, 28, UINT32_MAX), "4294967295 levels"},
        {with_word(file, 80, 0x40), "uncompressed"},
        {with_word(file, 84, 0x33545844), "the format DXT3"},
        {with_word(file, 84, 113), "the format 113"},
        {with_word(file, 112, 0xfe00), "cube map"},
        {with_dx10_header(sample_texture(), 98), "DXGI format 98"},
        {with_dx10_header(sample_texture(), 71, 3), "array"},
    };
    for (const auto& [damaged, words] : cases) EXPECT_THAT(complaint(damaged), HasSubstr(words));
}

TEST(Dds, EitherRefusesARandomlyDamagedHeaderOrDecodesEveryLevel) {
    std::mt19937 random(5);
    const std::array files{write_dds(sample_texture()),
                           with_dx10_header(sample_texture(Format::dxt5), 77)};
    int refused = 0;
    for (int trial = 0; trial < 4000; ++trial) {
        Bytes file = files[trial % 2];
        for (int i = 0; i < 3; ++i) file[random() % 148] ^= 1 << random() % 8;
        if (!complaint(file).empty()) {
            ++refused;
            continue;
        }
        const Texture texture = read_dds(file, "a.dds");
        for (int level = 0; level < std::ssize(texture.levels); ++level)
            ASSERT_FALSE(decode_level(texture, level).empty());
    }
    EXPECT_GT(refused, 400);
    EXPECT_LT(refused, 3600);
}

}  // namespace
}  // namespace overfly::dxt
