#include <csignal>

#include <fmt/format.h>
#include <gmock/gmock.h>

#include "common/picture/difference.hpp"
#include "common/picture/picture_file.hpp"
#include "testing/network/server_process.hpp"
#include "testing/scenery/desktop.hpp"
#include "testing/scenery/ground.hpp"
#include "testing/scenery/measures.hpp"

namespace overfly::testing {
namespace {

namespace fs = std::filesystem;
using ::testing::HasSubstr;
using ::testing::Not;

constexpr Rect clear_of_controls{350, 140, 520, 340};
constexpr const char* camera = "300,-520,900,0,-50";

/// The real window, on a display and with a home of its own.
class Window : public ::testing::Test {
protected:
    std::string dataset(const std::string& name, const Arguments& flags = {}) const {
        return bake(folder,
                    {.imagery = textured_imagery(300),
                     .heights_m = rough_hills(75, 60),
                     .width_m = 600,
                     .flags = flags},
                    name);
    }
    /// `--plain` keeps the software renderer's frames short.
    ViewerWindow& open(Arguments flags, const Environment& environment = {}) {
        flags.insert(flags.end(), {"--plain", "--stats", folder / "stats.json"});
        return viewer.emplace(desktop, flags, environment, viewer_program);
    }
    Outcome close() {
        Outcome outcome = viewer->quit();
        EXPECT_EQ(outcome.exit_code, 0);
        return outcome;
    }
    /// Has the viewer run from a folder in which overfly-data is this script.
    void replace_baker(const std::string& script) {
        fs::create_directories(folder / "bin");
        viewer_program = folder / "bin/overfly";
        fs::copy_file(program("overfly"), viewer_program);
        write_file(folder / "bin/overfly-data", "#!/bin/sh\n" + script);
        fs::permissions(folder / "bin/overfly-data", fs::perms::owner_all);
    }
    static double difference(const Image& a, const Image& b) {
        return picture::mean_squared_error(crop(a, clear_of_controls), crop(b, clear_of_controls));
    }
    double stat(const std::string& path) const {
        return testing::stat(folder / "stats.json", path);
    }
    fs::path settings_path() const { return desktop.home() / ".config/overfly/settings.toml"; }

    TemporaryFolder folder;
    Desktop desktop{720, 560};
    std::string viewer_program = program("overfly");
    std::optional<ViewerWindow> viewer;
};

TEST_F(Window, DrawsWhatAScreenshotDrawsAndThePanelChangesItLive) {
    const ServerProcess server({dataset("ground")});
    const Arguments flags{server.address(), "--no-cache", "--camera", camera,
                          "--size",         "720x560",    "--finish", "full"};
    Arguments command{program("overfly"), "--plain", "--screenshot", folder / "view.png"};
    command.insert(command.end(), flags.begin(), flags.end());
    run_checked(command);
    ViewerWindow& window = open(flags);
    const Image start = window.await_rest();
    EXPECT_LT(difference(start, picture::read_picture(folder / "view.png")), 10);
    window.await_text("View complete");

    window.click("Expert settings");
    window.click("Inspect");
    window.click("Wireframe");
    window.await_text("Shows the mesh's triangles.");
    window.move(700, 400);
    EXPECT_GT(difference(window.await_rest(), start), 100);
    window.click("Wireframe");
    window.move(700, 400);
    EXPECT_LT(difference(window.await_rest(), start), 1);

    window.click("Inspect");
    window.click("Seams");
    window.click("Compare with no smoothing");
    window.await_text("Smoothed");

    window.key("Tab");
    window.await_no_text("Seams");
    window.process().signal(SIGTERM);
    const Outcome outcome = window.process().wait();
    EXPECT_EQ(outcome.exit_code, 0);
    EXPECT_EQ(outcome.err, "");
    EXPECT_EQ(stat("/converged"), 1);
}

TEST_F(Window, IsThriftyWithAServerAndNotWithAFile) {
    const std::string file = dataset("ground");
    const ServerProcess server({file});
    const auto bytes_from = [&](const std::string& source, const std::string& finish) {
        open({source, "--no-cache", "--camera", "300,-1500,2000,0,-50"}).await_text(finish);
        viewer->await_text("View complete");
        close();
        return stat("/bytes_received");
    };
    EXPECT_LT(bytes_from(server.address(), "thrifty"), 0.8 * bytes_from(file, "full"));
}

TEST_F(Window, PresetsAndSettingsLastButFlagsDoNot) {
    const std::string file = dataset("ground");
    ViewerWindow& window =
        open({file, "--camera", camera, "--gpu-memory", "100MB", "--clarity", "3"});
    const Image start = window.await_rest();
    window.click("Little video memory");
    window.await_text("This dataset has no codebooks");
    window.click("Slow link");
    window.await_text("thrifty, 4.0×");
    window.click("Relief");
    window.enter_beside("Exaggeration", "2");
    window.move(700, 400);
    EXPECT_GT(difference(window.await_rest(), start), 100);
    EXPECT_NEAR(window.camera()[2], 900, 1e-6);
    EXPECT_EQ(close().err, "");
    EXPECT_NEAR(stat("/camera/2"), 900, 1e-6);
    EXPECT_THAT(read_file(settings_path()), HasSubstr("exaggeration = 2\n"));
    EXPECT_THAT(read_file(settings_path()), Not(HasSubstr("clarity")));

    // A saved wish for codebooks does not keep a dataset without them from opening.
    write_file(settings_path(), read_file(settings_path()) + "textures = 'codebook'\n");
    open({file, "--exaggeration", "1.5"}).await_text("thrifty, 4.0×");
    viewer->click("Relief");
    viewer->await_text("1.5×");
    close();
    EXPECT_THAT(read_file(settings_path()), HasSubstr("exaggeration = 2\n"));

    write_file(settings_path(), "exaggeration = = 3");
    const Arguments screenshot{program("overfly"), file,           "--size",           "16x16",
                               "--plain",          "--screenshot", folder / "view.png"};
    EXPECT_EQ(run_checked(screenshot, desktop.environment()).err, "");
    open({}).await_text("damaged");
    viewer->click("Dismiss");
    viewer->await_no_text("Dismiss");
    EXPECT_THAT(close().err, HasSubstr("damaged in line 1"));
}

TEST_F(Window, TheLittleMemoryPresetDrawsFromCodebooks) {
    const Arguments flags{dataset("ground", {"--codebooks"}), "--camera", camera};
    const Image decoded = open(flags).await_rest();
    close();
    const double decoded_bytes = stat("/gpu_imagery_bytes");
    open(flags).click("Little video memory");
    viewer->move(700, 400);
    const double change = difference(viewer->await_rest(), decoded);
    EXPECT_GT(change, 1);
    EXPECT_LT(change, 1000);
    close();
    EXPECT_LT(stat("/gpu_imagery_bytes"), decoded_bytes / 2);
}

TEST_F(Window, OpensFilesFromTheBrowserAndComesBackToTheLastView) {
    const std::string title = "Vallée Šárka Ωμέγα Горы 山 %s ##1";
    fs::create_directories(folder / "maps");
    fs::rename(dataset("ground", {"--title", title}), folder / "maps/50%s ##a.overfly");
    write_file(folder / "maps/torn.overfly", "not a dataset");
    ViewerWindow& window = open({});
    window.click("Open a file");
    window.key("ctrl+a");
    window.type(folder.path().string() + "\n");
    window.click("maps");
    window.click("Open");
    window.click("torn.overfly");
    window.click("Open");
    window.await_text("Cannot open torn.overfly");
    window.click("Back");
    const Rect row = window.find("50%s ##a.overfly");
    window.move(row.x0 + 5, row.y0 + 5);
    window.double_click();
    window.await_rest();
    window.await_text(title);

    const auto first = window.camera();
    window.move(500, 300);
    window.act({"click", "4"});
    window.await_rest();
    const auto last = window.camera();
    EXPECT_LT(last[2], first[2]);
    window.click("Start screen");
    window.await_text("Recent places");
    EXPECT_EQ(close().err, "");

    open({}).click(title);
    viewer->await_rest();
    EXPECT_THAT(viewer->camera(), ::testing::Pointwise(::testing::DoubleNear(1e-6), last));
    viewer->key("ctrl+w");
    viewer->click("×");
    viewer->await_no_text(title);
}

TEST_F(Window, PicksFromACatalogueAndAsksForTokens) {
    write_file(folder / "tokens", "open-sesame-0123456789\n");
    const ServerProcess server({dataset("a b%20c", {"--title", "Meadow"}),
                                dataset("quarry", {"--title", "The quarry"}), "--token-file",
                                "quarry=" + folder / "tokens"});
    ViewerWindow& window = open({});
    window.click("Connect to a server");
    window.type(fmt::format("127.0.0.1:{}\n", server.port()));
    window.await_text("Meadow");
    EXPECT_FALSE(window.shows("The quarry"));
    window.click("Meadow");
    window.await_text("View complete");

    window.key("ctrl+w");
    window.click("Connect to a server");
    window.type(server.address("quarry") + "\n");
    window.await_text("needs a token");
    window.act({});
    window.type("wrong\n");
    window.await_text("not valid");
    window.act({});
    window.type("open-sesame-0123456789\n");
    window.await_text("The quarry");
    window.await_text("View complete");

    window.key("ctrl+w");
    window.click("Connect to a server");
    window.type(fmt::format("127.0.0.1:{}\n", server.port()));
    window.await_text("quarry ·");
    EXPECT_EQ(close().err, "");
    EXPECT_THAT(read_file(desktop.home() / ".local/state/overfly/recent.toml"),
                ::testing::AllOf(HasSubstr("quarry"), Not(HasSubstr("sesame"))));
}

TEST_F(Window, ALinkFromTheDesktopAsksForItsTokenAndNoOtherServerGetsIt) {
    write_file(folder / "tokens", "open-sesame-0123456789\n");
    const std::string file = dataset("quarry", {"--title", "The quarry"});
    const ServerProcess first({file, "--token-file", "quarry=" + folder / "tokens"});
    const ServerProcess second({file, "--token-file", "quarry=" + folder / "tokens"});
    ViewerWindow& window = open({"--stay-open", first.address("quarry")});
    window.await_text("needs a token");
    window.act({});
    window.type("open-sesame-0123456789");
    window.key("ctrl+w");

    window.click("Connect to a server");
    window.type(second.address("quarry") + "\n");
    window.await_text("needs a token");
    window.click("Try again");
    window.await_text("needs a token");
    window.act({});
    window.type("open-sesame-0123456789\n");
    window.await_text("View complete");
}

TEST_F(Window, ShowsThatTheServerIsAwayAndFliesFromTheCache) {
    ServerProcess server({dataset("ground", {"--title", "Meadow"})});
    ViewerWindow& window = open({server.address("ground"), "--camera", camera});
    const Image online = window.await_rest();
    server.stop();
    window.await_text("Reconnecting");
    window.key("ctrl+w");
    window.click("Meadow");
    window.click("Fly from the cache");
    window.await_text("Offline");
    window.move(700, 400);
    EXPECT_LT(difference(window.await_rest(), online), 1);
}

TEST_F(Window, SaysWhenTheCacheCannotBeUsed) {
    const ServerProcess server({dataset("ground")});
    write_file(folder / "a-file", "");
    const Arguments flags{server.address(), "--cache-dir", folder / "a-file/cache"};
    open(flags).await_text("The disk cache is not in use");
    close();
    Arguments command{program("overfly"), "--size",       "16x16",
                      "--plain",          "--screenshot", folder / "view.png"};
    command.insert(command.end(), flags.begin(), flags.end());
    EXPECT_THAT(run_checked(command).err, HasSubstr("the disk cache is not in use"));
}

TEST_F(Window, OpensWhatIsDroppedAndKeepsThePlaceWhenThatFails) {
    const std::string file = dataset("my ground", {"--title", "Meadow"});
    ViewerWindow& window = open({});
    desktop.drop({file});
    window.await_rest();
    window.await_text("Meadow");

    write_file(folder / "notes.tif", "no raster");
    desktop.drop({folder / "notes.tif"});
    window.await_text("Cannot open notes.tif");
    window.key("Escape");
    window.await_text("Meadow");

    desktop.drop({folder / "my ground-dem.vrt", folder / "my ground-imagery.vrt"});
    window.await_text("my ground-dem.vrt and 1 more");
    window.await_text("View complete");
    close();
    EXPECT_GT(stat("/bytes/imagery"), 0);
    EXPECT_GT(stat("/bytes/heights"), 0);
}

TEST_F(Window, AsksHowToReadWhatIsDroppedAndRemembersTheAnswer) {
    std::string grid = "ncols 40\nnrows 40\nxllcorner 11\nyllcorner 47\ncellsize 0.05\n";
    for (int i = 0; i < 40 * 40; ++i) grid += fmt::format("0.{} ", 10 + i % 40);
    write_file(folder / "100% site.asc", grid);
    ViewerWindow& window = open({});
    desktop.drop({folder / "100% site.asc"});
    window.await_text("100% site.asc names no CRS");
    EXPECT_FALSE(window.shows("--dem-crs"));
    window.click("Metres, on a site of its own");
    window.await_text("View complete");
    window.key("ctrl+w");
    window.click("100% site.asc");
    window.await_text("View complete");
}

TEST_F(Window, ShowsABakesProgressAndCancelsIt) {
    write_file(folder / "dem.tif", "");
    replace_baker(
        fmt::format("echo $$ > '{}'\necho 'elevation unit     metres (assumed)  [--dem-unit]'\n"
                    "echo 'progress 42 300 Baking' >&2\nexec sleep 500\n",
                    folder / "id"));
    ViewerWindow& window = open({folder / "dem.tif"});
    window.await_text("Baking: 42 %, 5 min left");
    EXPECT_EQ(window.await_text("assumed"), "Elevation unit metres (assumed)");
    const pid_t baker = std::stoi(read_file(folder / "id"));
    EXPECT_TRUE(fs::exists(fmt::format("/proc/{}", baker)));
    window.click("Cancel");
    window.await_text("Fly the sample");
    EXPECT_FALSE(fs::exists(fmt::format("/proc/{}", baker)));
}

TEST_F(Window, BakesTheSampleOnceWithABakerFromThePath) {
    replace_baker(fmt::format("echo run >> '{}'\nexec '{}' \"$@\" --size 256 --no-codebooks\n",
                              folder / "runs", program("overfly-data")));
    fs::rename(folder / "bin/overfly-data", folder / "later");
    ViewerWindow& window = open({}, {"PATH=" + folder.path().string()});
    window.click("Fly the sample");
    window.await_text("overfly-data cannot be started");
    fs::rename(folder / "later", folder / "overfly-data");
    window.click("Try again");
    window.await_text("View complete");
    window.key("ctrl+w");
    window.click("Fly the sample");
    window.await_text("View complete");
    EXPECT_EQ(read_file(folder / "runs"), "run\n");
}

TEST_F(Window, ASourceOnTheCommandLineThatCannotBeOpenedEndsTheProgram) {
    const std::string file = dataset("ground");
    const ServerProcess server({file});
    write_file(folder / "torn.overfly", "not a dataset");
    write_file(folder / "torn.tif", "no raster");
    for (const auto& [flags, cause] : std::vector<std::pair<Arguments, std::string>>{
             {{folder / "torn.overfly"}, "torn.overfly"},
             {{folder / "torn.tif"}, "torn.tif"},
             {{server.address("other")}, "no dataset is called"},
             {{file, "--textures", "codebook"}, "--codebooks"}}) {
        Arguments command{program("overfly")};
        command.insert(command.end(), flags.begin(), flags.end());
        const Outcome outcome = run(command, desktop.environment());
        EXPECT_EQ(outcome.exit_code, 1);
        EXPECT_THAT(outcome.err, HasSubstr(cause));
    }
}

/// The greatest step in brightness from one pixel to the next.
int sharpest_edge(const Image& image) {
    int step = 0;
    for (int y = 0; y < image.height(); ++y) {
        for (int x = 1; x < image.width(); ++x)
            step = std::max(step, std::abs(image.at(x, y).g - image.at(x - 1, y).g));
    }
    return step;
}

TEST_F(Window, TextIsSharpAndPickingIsRightAtEveryScale) {
    desktop.set_dpi(144);
    open({dataset("ground")});
    const auto expect_scale = [&](double scale) {
        ViewerWindow& window = *viewer;
        window.move(700, 500);
        const Image picture = window.await_rest();
        const Rect text = window.find("Slow link");
        EXPECT_EQ(text.height(), 16 * scale);
        // Text that was drawn small and enlarged would spread each edge over more pixels.
        EXPECT_GT(sharpest_edge(crop(picture, text)), 150) << scale;

        const int button_top = text.y0 - static_cast<int>(4 * scale);
        for (const int y : {button_top - 1, button_top}) {
            window.move(text.x0, y);
            window.act({"click", "1"});
            EXPECT_EQ(window.shows("thrifty, 4.0×"), y == button_top) << scale;
        }
        window.click("Balanced");
    };
    expect_scale(1.5);
    viewer->act({"key", "ctrl+equal", "ctrl+equal"});
    expect_scale(2);
    close();
    open({folder / "ground.overfly", "--ui-scale", "1"});
    expect_scale(1);
}

TEST_F(Window, NoWayOfMovingPaysForThePictureAtRest) {
    ViewerWindow& window = open({dataset("hills.overfly"), "--camera", camera});
    window.move(430, 240);
    for (const Arguments& move :
         {Arguments{"keydown", "Left", "sleep", "0.3", "keyup", "Left"}, Arguments{"click", "4"},
          Arguments{"mousedown", "1", "mousemove", "450", "260", "mouseup", "1"},
          Arguments{"key", "Home"}}) {
        window.await_rest();
        const auto before = window.camera();
        window.act(move);
        window.await("the camera to move", [&] { return window.camera() != before; });
        EXPECT_EQ(window.costly_moves(), 0) << move[0];
    }
    close();
}

}  // namespace
}  // namespace overfly::testing
