#include "client/navigation/scene_file.hpp"

#include <random>

#include "common/picture/difference.hpp"
#include "common/picture/picture_file.hpp"
#include "tests/client/layers/landscape.hpp"

namespace overfly::testing {
namespace {

namespace fs = std::filesystem;
using navigation::Marking;
using navigation::SceneFile;
using navigation::write_scene_file;
using ::testing::HasSubstr;
using ::testing::Not;
using ::testing::ThrowsMessage;

SceneFile full_scene(const fs::path& folder) {
    return {
        .layers = {{folder / "data/may \"2\" \xE9.overfly"},
                   {"overflys://maps.example.org:7447/land"},
                   {.rasters = {folder / "dem.tif"}, .answers = {"--dem-crs=local"}}},
        .stacking = {{{0, true, 0.5F, -48.25}, {1, false}, {2}},
                     true,
                     engine::Comparison::swipe,
                     0.25},
        .divider = 0.3,
        .overlays = {folder / "walk.gpx"},
        .look = {{{"sun", "90,10"}, {"exaggeration", "2"}}},
        .pose = {{{9.5, 46.7, 1900.5}, 12, -7}},
        .fov_deg = 45,
        .markings = {
            {.kind = Marking::Kind::area,
             .name = "=Pile \"A\" 山",
             .rings = {{{1, 2}, {3, 4}, {5, 7}}, {{2, 3}}},
             .base = Marking::Base::height,
             .base_height_m = 412.5},
            {.kind = Marking::Kind::viewshed, .rings = {{{1, 2}}}, .eye_m = 30, .radius_m = 800}}};
}

void expect_same(const SceneFile& read, const SceneFile& written) {
    ASSERT_EQ(read.layers.size(), written.layers.size());
    for (std::size_t i = 0; i < read.layers.size(); ++i) {
        EXPECT_EQ(fs::path(read.layers[i].where()).lexically_normal(),
                  fs::path(written.layers[i].where()).lexically_normal());
        EXPECT_EQ(read.layers[i].answers, written.layers[i].answers);
    }
    EXPECT_EQ(read.stacking, written.stacking);
    EXPECT_EQ(read.overlays.at(0).lexically_normal(), written.overlays.at(0));
    EXPECT_EQ(
        std::tie(read.divider, read.look, read.pose, read.fov_deg, read.markings),
        std::tie(written.divider, written.look, written.pose, written.fov_deg, written.markings));
}

TEST(SceneFile, KeepsEverythingAndMovesWithItsFolder) {
    const TemporaryFolder folder;
    write_scene_file(folder / "old/views/a.json", full_scene(folder / "old"));
    EXPECT_THAT(read_file(folder / "old/views/a.json"), Not(HasSubstr(folder.path().string())));
    fs::rename(folder / "old", folder / "new");
    EXPECT_TRUE(navigation::is_scene_file(folder / "new/views/a.json"));
    expect_same(navigation::read_scene_file(folder / "new/views/a.json"),
                full_scene(folder / "new"));
}

TEST(SceneFile, ThatIsWrongSaysWhereAndDamageNeverEscapesAsAnotherException) {
    const TemporaryFolder folder;
    const std::string file = folder / "a.scene.json";
    write_scene_file(file, full_scene(folder.path()));
    const std::string whole = read_file(file);
    for (const auto& [right, wrong, complaint] :
         {std::array{"\"version\": 1", "\"version\": 2", "version 2"},
          {"0.5", "1.5", "layer 1: \"opacity\""},
          {"\"swipe\"", "\"wipe\"", "\"compare\" takes one of"},
          {"--dem-crs=local", "--output=/a", "is no answer"},
          {"[5.0,7.0]", "[5.0]", "measurement 1: list of corners 1"}}) {
        std::string text = whole;
        write_file(file, text.replace(text.find(right), std::string_view(right).size(), wrong));
        EXPECT_THAT([&] { navigation::read_scene_file(file); },
                    ThrowsMessage<Error>(HasSubstr(complaint)));
    }
    constexpr std::array scraps{"null", "[]", "{}", "\"\"", "1e999", "-1", "true", ",", "\"a\":"};
    std::mt19937 random(4);
    int refused = 0;
    for (int round = 0; round < 600; ++round) {
        std::string text = whole;
        const std::size_t at = text.find(':', random() % text.rfind(':')) + 1;
        text.replace(at, text.find_first_of(",}", at) - at, scraps[random() % scraps.size()]);
        write_file(file, text);
        try {
            navigation::read_scene_file(file);
        } catch (const Error&) {
            ++refused;
        }
    }
    EXPECT_GT(refused, 300);
}

TEST_F(Landscape, AScreenshotAndAFilmTakeASceneFileAndFlagsOverrideIt) {
    const camera::Pose pose = above(1500);
    write_scene_file(folder / "a.scene.json",
                     {.layers = {{survey}, {hills}},
                      .stacking = {.comparison = engine::Comparison::swipe},
                      .look = {{{"sun", "90,20"}, {"shadows", "off"}}},
                      .pose = pose});
    const auto shot = [&](Arguments arguments) {
        arguments.insert(arguments.begin(), {program("overfly"), "--size=160x120", "--screenshot",
                                             folder / "view.png"});
        run_checked(arguments);
        return picture::read_picture(folder / "view.png");
    };
    const Image saved = shot({folder / "a.scene.json"});
    EXPECT_TRUE(is_green(saved.at(70, 60)));
    EXPECT_TRUE(is_red(saved.at(90, 60)));
    const std::string camera =
        fmt::format("--camera={},{},1500,0,-90", pose.place.east, pose.place.north);
    EXPECT_EQ(saved,
              shot({hills, survey, camera, "--compare=swipe", "--sun=90,20", "--shadows=off"}));
    EXPECT_EQ(shot({folder / "a.scene.json", "--compare=off", "--sun=220,40"}),
              shot({hills, survey, camera, "--shadows=off"}));

    write_file(
        folder / "path.json",
        fmt::format(
            R"({{"format": "overfly-camera-path", "version": 1, "keyframes": [{{"time_s": 0, "longitude_deg": {},
             "latitude_deg": {}, "height_m": 1500, "heading_deg": 0, "pitch_deg": -90}}]}})",
            pose.place.east, pose.place.north));
    run_checked({program("overfly"), folder / "a.scene.json", folder / "path.json",
                 "--size=160x120", "--export", folder / "frames"});
    EXPECT_GT(picture::psnr_db(
                  picture::read_picture(fs::directory_iterator(folder / "frames")->path()), saved),
              40);
}

}  // namespace
}  // namespace overfly::testing
