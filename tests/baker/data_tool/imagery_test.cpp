#include "tests/baker/data_tool/workbench.hpp"

namespace overfly::baker {
namespace {

using Imagery = Workbench;

TEST_F(Imagery, GreyPalettesAndOtherBandOrdersGiveTheRightColours) {
    const TestRaster photo = TestRaster::photo(40, 30);
    bake({"--lossless", "--imagery", write("grey.tif", photo, {"-b", "2"})});
    EXPECT_EQ(imagery().bands, std::vector(3, photo.bands[1]));

    const Arguments reversed{"-b", "3", "-b", "2", "-b", "1"};
    bake({"--lossless", "--imagery",
          write("bgr.tif", photo, reversed + Arguments{"-colorinterp", "blue,green,red"})});
    EXPECT_EQ(imagery().bands, photo.bands);
    bake({"--lossless", "--bands", "3,2,1", "--imagery", write("plain.tif", photo, reversed)});
    EXPECT_EQ(imagery().bands, photo.bands);

    write("index.tif", TestRaster::of(2, 1, 1, [](int x, int, int) { return x; }));
    testing::write_file(folder / "palette.vrt", R"(<VRTDataset rasterXSize="2" rasterYSize="1">
        <VRTRasterBand dataType="Byte" band="1"><ColorInterp>Palette</ColorInterp><ColorTable>
        <Entry c1="9" c2="80" c3="200" c4="255"/><Entry c1="1" c2="2" c3="3" c4="0"/></ColorTable>
        <SimpleSource><SourceFilename relativeToVRT="1">index.tif</SourceFilename></SimpleSource>
        </VRTRasterBand></VRTDataset>)");
    bake({"--lossless", "--imagery", folder / "palette.vrt"});
    const TestRaster back = imagery();
    EXPECT_EQ(back.bands[2].at(0, 0), 200);
    EXPECT_FALSE(back.valid(1, 0));
}

TEST_F(Imagery, InfraredIsNotAlphaEvenWhenLabelledSo) {
    TestRaster photo = TestRaster::photo(40, 30);
    const std::vector<Plane> colours = photo.bands;
    photo.bands.push_back(colours[0]);
    photo.bands[3].at(5, 5) = 0;
    for (const char* role : {"undefined", "alpha"}) {
        bake({"--lossless", "--imagery", write("nir.tif", photo, {"-colorinterp_4", role})});
        EXPECT_EQ(imagery().bands, colours);
    }
    bake({"--alpha", "4", "--imagery", folder / "nir.tif"});
    EXPECT_FALSE(imagery().valid(5, 5));
}

TEST_F(Imagery, DeepPixelsGetOneStretchForAllSheetsAndForUpdates) {
    for (const auto& [type, top] : {std::pair{"UInt16", 4000.0}, {"Float32", 0.4}}) {
        TestRaster ramp =
            TestRaster::of(1200, 8, 3, [top = top](int x, int, int) { return top * x / 1199; });
        ramp.type = type;
        const Arguments sheets{"--lossless", "--imagery",
                               write("dark.tif", ramp.cropped({0, 0, 500, 8})),
                               write("bright.tif", ramp.cropped({500, 0, 1200, 8}))};
        EXPECT_THAT(bake(sheets), HasSubstr("is white (assumed"));
        const auto grey = [](double white) {
            return TestRaster::of(1200, 8, 3, [=](int x, int, int) { return white * x / 1199; });
        };
        EXPECT_LT(worst_difference(imagery(), grey(255)), 1);
        succeed({"update", out, "--imagery", folder / "dark.tif"});
        EXPECT_LT(worst_difference(imagery(), grey(255)), 1);
        bake(sheets + Arguments{"--stretch", "0," + std::to_string(2 * top)});
        EXPECT_LT(worst_difference(imagery(), grey(127.5)), 1);
    }
}

TEST_F(Imagery, ATiltedFootprintHasNoFringeAtAnyTier) {
    const auto inside = [](int x, int y) {
        return std::abs(x - 550) + 5 * std::abs(y - 100) < 480;
    };
    TestRaster sheet = TestRaster::of(1100, 200, 4, [&](int x, int y, int band) {
        return !inside(x, y) ? 0 : band == 3 ? 255 : 220;
    });
    const Arguments rgb{"-b", "1", "-b", "2", "-b", "3"};
    const std::vector<Arguments> ways{{"-colorinterp_4", "alpha"},
                                      rgb + Arguments{"-a_nodata", "0"},
                                      rgb + Arguments{"-mask", "4"}};
    for (const Arguments& way : ways) {
        const std::string file = write(way.back() + ".tif", sheet, way);
        bake({"--imagery", file});
        EXPECT_EQ(imagery().bands.at(3), sheet.bands[3]);
        bake({"--imagery", file, "--resolution", "9"});
        for (const int tier : {0, 1}) {
            const TestRaster back = imagery(tier);
            EXPECT_LT(worst_difference(back, TestRaster::of(back.width(), back.height(), 3,
                                                            [](int, int, int) { return 220; })),
                      6);
            EXPECT_FALSE(back.valid(0, 0));
        }
    }
}

TEST_F(Imagery, TrueBlackStaysVisible) {
    TestRaster photo = TestRaster::of(
        20, 20, 3, [](int x, int, int band) { return x < 10 || band == 0 ? 0 : 50; });
    const std::string file = write("black.tif", photo);
    bake({"--lossless", "--imagery", file});
    EXPECT_EQ(imagery().bands, photo.bands);
    bake({"--imagery", file, "--imagery-nodata", "0"});
    const TestRaster back = imagery();
    EXPECT_FALSE(back.valid(9, 0));
    EXPECT_TRUE(back.valid(10, 0));
}

TEST_F(Imagery, TheContentDoesNotDependOnHowTheFileIsLaidOut) {
    const TestRaster photo = TestRaster::photo(2100, 510);
    const Arguments grey{"-b", "1"};
    bake({"--imagery", write("tiled.tif", photo, grey + Arguments{"-co", "TILED=YES"})});
    const std::uint64_t expected = generation();
    for (const std::string& file :
         {write("strips.tif", photo, grey), write("stream.png", photo, grey),
          write("packed.tif", photo, grey + Arguments{"-co", "COMPRESS=LZW"})}) {
        bake({"--imagery", file});
        EXPECT_EQ(generation(), expected) << file;
    }
}

TEST_F(Imagery, AFolderOfSheetsBakesLikeTheWhole) {
    const TestRaster photo = TestRaster::photo(700, 100);
    bake({"--lossless", "--imagery", write("whole.tif", photo)});
    const std::uint64_t expected = generation();
    write("sheets/a.tif", photo.cropped({300, 0, 700, 40}));
    write("sheets/b.png", photo.cropped({300, 35, 700, 100}));
    write("sheets/deeper/c.tif", photo.cropped({0, 0, 300, 100}));
    write("sheets/preview.png", {.bands = photo.bands, .transform = std::nullopt, .crs = ""});
    testing::write_file(folder / "sheets/readme.txt", "Sheets.");
    EXPECT_THAT(bake({"--lossless", "--imagery", folder / "sheets"}), HasSubstr("preview.png"));
    EXPECT_EQ(generation(), expected);

    testing::run_checked(
        {"/usr/bin/python3", "-m", "zipfile", "-c", folder / "all.zip", folder / "sheets"});
    bake({"--lossless", "--imagery", folder / "all.zip"});
    EXPECT_EQ(generation(), expected);

    testing::write_file(folder / "sheets/d.tif", "damaged");
    EXPECT_THAT(bake_refusal({"--imagery", folder / "sheets"}), HasSubstr("d.tif"));
}

constexpr const char* range_server = R"(
import http.server, sys
data = open(sys.argv[1], "rb").read()
class Handler(http.server.BaseHTTPRequestHandler):
    def do_HEAD(self):
        if self.path != "/cog.tif":
            return self.send_error(404)
        first, last = map(int, self.headers.get("Range", f"bytes=0-{len(data)}")[6:].split("-"))
        body = data[first:last + 1]
        self.send_response(206 if "Range" in self.headers else 200)
        self.send_header("Content-Range", f"bytes {first}-{first + len(body) - 1}/{len(data)}")
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        if self.command == "GET":
            self.wfile.write(body)
    do_GET = do_HEAD
server = http.server.ThreadingHTTPServer(("127.0.0.1", 0), Handler)
print("port", server.server_port, flush=True)
server.serve_forever()
)";

TEST_F(Imagery, ACloudOptimisedGeoTiffBakesByItsUrl) {
    const std::string file = write("cog.tif", TestRaster::photo(700, 300), {"-of", "COG"});
    bake({"--imagery", file});
    const std::uint64_t expected = generation();
    testing::Process server({"/usr/bin/python3", "-c", range_server, file});
    const std::string site = "http://127.0.0.1:" + server.await_line("port ");
    const auto fetch = [&](const std::string& name) {
        return run({"bake", "--force", "-o", out, "--imagery", site + name},
                   {"no_proxy=127.0.0.1"});
    };
    EXPECT_THAT(fetch("/absent.tif").err, HasSubstr("absent.tif"));
    std::filesystem::remove(out);
    ASSERT_EQ(fetch("/cog.tif").exit_code, 0);
    EXPECT_EQ(generation(), expected);
}

}  // namespace
}  // namespace overfly::baker
