#include <cmath>

#include <fmt/format.h>
#include <gmock/gmock.h>

#include "baker/dxt_tool/files.hpp"
#include "common/base/version.hpp"
#include "common/picture/bmp_file.hpp"
#include "common/picture/difference.hpp"
#include "common/picture/picture_file.hpp"
#include "testing/dxt/pictures.hpp"
#include "testing/support/process.hpp"

namespace overfly::dxt_tool {
namespace {

using ::testing::AllOf;
using testing::Arguments;
using ::testing::HasSubstr;
using testing::Outcome;
using ::testing::StartsWith;

enum class Alpha { opaque, holes, shades };

Image waves(int width, int height, Alpha alpha = Alpha::opaque) {
    Image image(width, height);
    for (int y = 0; y < height; ++y) {
        for (int x = 0; x < width; ++x) {
            const int wave = static_cast<int>(100 + 60 * std::sin(x * 0.2 + y * 0.1));
            const int hole = (x + 2 * y) % 7 == 0 ? 0 : 255;
            image.at(x, y) = Rgba(wave + y, wave, 200 - wave,
                                  alpha == Alpha::opaque  ? 255
                                  : alpha == Alpha::holes ? hole
                                                          : wave + x);
        }
    }
    return image;
}

class DxtTool : public ::testing::Test {
protected:
    DxtTool() { picture::write_png(png, waves(37, 22)); }

    static Outcome tool(Arguments arguments) {
        arguments.insert(arguments.begin(), testing::program("overfly-dxt"));
        return testing::run(arguments);
    }

    /// Its standard output.
    static std::string succeed(const Arguments& arguments) {
        const Outcome outcome = tool(arguments);
        EXPECT_EQ(outcome.exit_code, 0);
        EXPECT_EQ(outcome.err, "");
        return outcome.out;
    }

    /// Its one line of standard error.
    static std::string fail(const Arguments& arguments) {
        const Outcome outcome = tool(arguments);
        EXPECT_THAT(outcome.exit_code, ::testing::AnyOf(1, 2));
        EXPECT_EQ(outcome.out, "");
        EXPECT_THAT(outcome.err, StartsWith("overfly-dxt: "));
        EXPECT_EQ(outcome.err.find('\n'), outcome.err.size() - 1);
        return outcome.err;
    }

    testing::TemporaryFolder folder;
    const std::string png = folder / "in put.png";
    const std::string dds = folder / "out.dds";
    const std::string back = folder / "back.png";
};

TEST_F(DxtTool, EncodesABmpInStripsAsItDoesTheSamePictureWhole) {
    const std::string bmp = folder / "waves.bmp";
    for (const Alpha alpha : {Alpha::opaque, Alpha::holes, Alpha::shades}) {
        // Three strips, padded rows, and alpha in the last strip alone.
        Image image = waves(1001, 150, alpha);
        for (Rgba& texel : image.values().first(1001 * 140)) texel.a = 255;
        picture::write_png(png, image);
        testing::write_bmp(bmp, image, alpha != Alpha::opaque);
        ASSERT_TRUE(picture::BmpFile::open(bmp));
        EXPECT_EQ(picture::read_picture(bmp), image);
        succeed({"encode", png, folder / "whole.dds", "--method", "fast"});
        succeed({"encode", bmp, folder / "strips.dds", "--method", "fast"});
        EXPECT_EQ(testing::read_file(folder / "strips.dds"),
                  testing::read_file(folder / "whole.dds"));
    }
}

TEST_F(DxtTool, ReadsABmpFromTheTopDownAndTakesAnUnusedFourthByteAsOpaque) {
    const std::string bmp = folder / "waves.bmp";
    Image image = waves(5, 2);
    for (Rgba& texel : image.values()) texel.a = 0;
    testing::write_bmp(bmp, image, /*with_alpha=*/true);
    std::string bytes = testing::read_file(bmp);
    bytes.replace(22, 4, "\xfe\xff\xff\xff");  // A height of -2.
    bytes[30] = 0;                             // No masks.
    testing::write_file(bmp, bytes);
    EXPECT_EQ(picture::BmpFile::open(bmp)->read_rows(1, 1), waves(5, 1));
}

TEST_F(DxtTool, ABmpWithAnyByteOfItsHeaderChangedIsReadWithinItsFileOrLeftAlone) {
    const std::string bmp = folder / "waves.bmp";
    testing::write_bmp(bmp, waves(9, 7), /*with_alpha=*/false);
    const std::string sound = testing::read_file(bmp);
    for (std::size_t at = 0; at < 54; ++at) {
        for (const char value : {'\0', '\x08', '\x7f', '\x80', '\xff'}) {
            std::string bytes = sound;
            bytes[at] = value;
            testing::write_file(bmp, bytes);
            if (const auto file = picture::BmpFile::open(bmp)) {
                EXPECT_LE(file->read_rows(0, file->height()).values().size(), 9 * 7);
            }
        }
    }
    testing::write_file(bmp, sound.substr(0, sound.size() - 1));
    EXPECT_FALSE(picture::BmpFile::open(bmp));
}

TEST_F(DxtTool, WritesTheLibrarysBlocksForEveryMethod) {
    for (const dxt::Method method : dxt::all_methods) {
        EXPECT_THAT(
            succeed({"encode", png, dds, "--method", std::string(name(method)), "--threads", "2"}),
            HasSubstr("37x22, DXT1, 1 level"));
        EXPECT_EQ(read_texture(dds).levels,
                  std::vector<Bytes>{dxt::encode(waves(37, 22), {.method = method})});
    }
}

TEST_F(DxtTool, PassesItsOptionsOn) {
    succeed({"encode", png, dds, "--method", "kmeans", "--iterations", "0", "--perceptual",
             "--format", "dxt5", "--mipmaps"});
    const dxt::EncodeOptions options{.method = dxt::Method::kmeans,
                                     .format = dxt::Format::dxt5,
                                     .perceptual = true,
                                     .kmeans_iterations = 0};
    const dxt::Texture expected = dxt::encode_texture(waves(37, 22), options, dxt::Mipmaps::all);
    EXPECT_EQ(read_texture(dds), expected);
    succeed({"decode", dds, back, "--level", "2"});
    EXPECT_EQ(picture::read_picture(back), dxt::decode_level(expected, 2));
    EXPECT_THAT(fail({"decode", dds, back, "--level", "6"}), HasSubstr("its last is 5"));
}

TEST_F(DxtTool, WritesFilesThatPillowAndImageMagickRead) {
    const std::string theirs = folder / "theirs.png";
    for (const auto& [alpha, format] : {std::pair(Alpha::opaque, "DXT1,"),
                                        {Alpha::holes, "DXT1 with"},
                                        {Alpha::shades, "DXT5,"}}) {
        picture::write_png(png, waves(37, 22, alpha));
        EXPECT_THAT(succeed({"encode", png, dds, "--method", "optimal", "--mipmaps"}),
                    HasSubstr(format));
        succeed({"decode", dds, back});
        const Image ours = picture::read_picture(back);
        testing::run_checked({"/usr/bin/python3", "-c",
                              "import sys, PIL.Image as i; i.open(sys.argv[1]).save(sys.argv[2])",
                              dds, theirs});
        EXPECT_EQ(picture::read_picture(theirs), ours) << "Pillow, " << format;
        testing::run_checked({"convert", dds, "png32:" + theirs});
        EXPECT_EQ(picture::read_picture(theirs), ours) << "ImageMagick, " << format;
    }
}

TEST_F(DxtTool, ReadsPicturesAndTexturesFromImageMagick) {
    for (const char* name : {"a.jpg", "a.bmp", "a.tga", "a.dds"}) {
        testing::run_checked({"convert", png, "-auto-orient", "-quality", "98", folder / name});
        succeed({"encode", folder / name, dds});
        EXPECT_GT(picture::psnr_db(read_image(dds), waves(37, 22)), 33) << name;
    }
}

TEST_F(DxtTool, ComparesTwoFiles) {
    picture::write_png(png, Image(5, 3, {10, 20, 30, 255}));
    picture::write_png(back, Image(5, 3, {13, 17, 33, 255}));
    EXPECT_EQ(succeed({"compare", png, back}),
              "PSNR 38.588 dB, RMS error 3.000, largest error 3\n");
    picture::write_png(back, Image(5, 3, {10, 20, 30, 250}));
    EXPECT_EQ(succeed({"compare", png, back}),
              "PSNR inf dB, RMS error 0.000, largest error 0; alpha: PSNR 34.151 dB, RMS error "
              "5.000, largest error 5\n");
    picture::write_png(back, Image(3, 5));
    EXPECT_THAT(fail({"compare", png, back}), AllOf(HasSubstr("5x3"), HasSubstr("3x5")));
}

TEST_F(DxtTool, ComparesEveryMethodOnOnePicture) {
    const std::string table = succeed({"compare", png});
    for (const dxt::Method method : dxt::all_methods) {
        succeed({"encode", png, dds, "--method", std::string(name(method))});
        const std::size_t line = table.find(name(method));
        ASSERT_NE(line, std::string::npos);
        EXPECT_THAT(table.substr(table.find("PSNR", line)),
                    StartsWith(succeed({"compare", png, dds})));
    }
}

TEST_F(DxtTool, NamesADamagedFileAndKeepsTheOldOutput) {
    succeed({"encode", png, dds});
    testing::write_file(dds, testing::read_file(dds).substr(0, 200));
    testing::write_file(back, "precious");
    EXPECT_THAT(fail({"decode", dds, back}), HasSubstr(dds + " is damaged: it is cut short"));
    EXPECT_THAT(fail({"compare", png, dds}), HasSubstr(dds + " is damaged"));
    EXPECT_THAT(fail({"decode", png, back}), HasSubstr("is not a DDS file"));
    EXPECT_THAT(fail({"encode", back, dds}), HasSubstr("cannot read " + back));
    EXPECT_EQ(testing::read_file(back), "precious");
    EXPECT_EQ(std::distance(std::filesystem::directory_iterator(folder.path()), {}), 3);
}

TEST_F(DxtTool, ExplainsBadPaths) {
    EXPECT_THAT(fail({"encode", folder / "none.png", dds}), HasSubstr("none.png: No such file"));
    EXPECT_THAT(fail({"encode", folder.path(), dds}), HasSubstr("not a regular file"));
    EXPECT_THAT(fail({"encode", png, folder / "none/a.dds"}), HasSubstr("cannot write"));
    EXPECT_THAT(fail({"encode", png, folder.path()}), HasSubstr("it is a folder"));
    EXPECT_THAT(fail({"encode", png, png}), HasSubstr("is the input"));
    EXPECT_THAT(fail({"encode", png, back}), HasSubstr("writes a .dds file"));
    EXPECT_EQ(picture::read_picture(png), waves(37, 22));
}

TEST_F(DxtTool, WritesThroughALink) {
    const std::string link = folder / "link.dds";
    testing::write_file(dds, "old");
    std::filesystem::create_symlink(dds, link);
    succeed({"encode", png, link});
    EXPECT_TRUE(std::filesystem::is_symlink(link));
    EXPECT_EQ(read_texture(dds).width, 37);
}

TEST_F(DxtTool, KeepsPermissionsAndKeepsItsStatusOutOfAPipe) {
    namespace fs = std::filesystem;
    const std::string output = folder / "private.dds";
    testing::write_file(output, "old");
    const fs::perms own = fs::perms::owner_read | fs::perms::owner_write;
    fs::permissions(output, own);
    ASSERT_EQ(tool({"encode", png, output}).exit_code, 0);
    EXPECT_EQ(fs::status(output).permissions(), own);
    const Outcome piped = testing::run({"sh", "-c", R"("$0" encode "$1" /dev/stdout | cat)",
                                        testing::program("overfly-dxt"), png});
    EXPECT_EQ(piped.out, testing::read_file(output));
}

TEST_F(DxtTool, LeavesAWriteProtectedOutputAlone) {
    testing::write_file(dds, "old");
    std::filesystem::permissions(dds, std::filesystem::perms::owner_read);
    const Outcome outcome = testing::run(
        testing::bound_by_permissions({testing::program("overfly-dxt"), "encode", png, dds}));
    EXPECT_THAT(outcome.err, HasSubstr("cannot write " + dds + ": Permission denied"));
    EXPECT_EQ(testing::read_file(dds), "old");
}

TEST_F(DxtTool, NamesTheOutputWhenItCannotBeWrittenWhole) {
    const std::string texture = folder / "whole.dds";
    ASSERT_EQ(tool({"encode", png, texture}).exit_code, 0);
    const Outcome outcome =
        testing::run({"sh", "-c", R"(trap '' XFSZ; ulimit -f 1; exec "$0" decode "$1" "$2")",
                      testing::program("overfly-dxt"), texture, folder / "cut.png"});
    EXPECT_THAT(outcome.err, HasSubstr("cannot write " + folder / "cut.png"));
}

TEST_F(DxtTool, ExplainsBadOptions) {
    EXPECT_THAT(fail({"encode", png, dds, "--method", "best"}),
                AllOf(HasSubstr("best"), HasSubstr("lsq3d")));
    EXPECT_THAT(fail({"encode", png, dds, "--threads", "0"}), HasSubstr("--threads"));
    EXPECT_THAT(fail({"encode", png}), HasSubstr("OUT"));
    EXPECT_THAT(fail({"compare", png, png, "--perceptual"}), HasSubstr("--perceptual"));
    EXPECT_THAT(fail({}), HasSubstr("encode, decode or compare"));
    EXPECT_FALSE(std::filesystem::exists(dds));
}

TEST_F(DxtTool, HasHelpWithExamplesAndAVersion) {
    EXPECT_THAT(succeed({"--help"}), HasSubstr("overfly-dxt encode roofs.png"));
    EXPECT_THAT(succeed({"encode", "--help"}),
                AllOf(HasSubstr("--mipmaps"), HasSubstr("Examples")));
    EXPECT_EQ(succeed({"--version"}), fmt::format("overfly-dxt {}\n", version()));
}

}  // namespace
}  // namespace overfly::dxt_tool
