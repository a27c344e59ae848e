#include <csignal>

#include <gtest/gtest.h>

#include "common/picture/difference.hpp"
#include "common/picture/picture_file.hpp"
#include "tests/network/server_process.hpp"
#include "tests/scenery/desktop.hpp"
#include "tests/scenery/ground.hpp"
#include "tests/scenery/measures.hpp"

namespace overfly::testing {
namespace {

constexpr Rect right_half{400, 0, 800, 500};

/// The real window, on a display of its own, streaming from the real server.
class Window : public ::testing::Test {
protected:
    Arguments command(Arguments flags) const {
        flags.insert(flags.begin(),
                     {program("overfly"), server.address(), "--no-cache", "--size", "800x500",
                      "--camera", "1100,-1700,1200,0,-45", "--stats", folder / "stats.json"});
        return flags;
    }
    void open(const Arguments& flags = {}) {
        viewer.emplace(command(flags), desktop.environment());
        desktop.xdotool({"mousemove", "700", "300"});
    }
    void click(int x, int y) const {
        desktop.xdotool({"mousemove", std::to_string(x), std::to_string(y), "sleep", "0.5", "click",
                         "1", "sleep", "0.8"});
    }
    /// Repeats an action until the picture beside the panel has changed.
    Image act_until_changed(const Arguments& action, const Image& before) const {
        for (int tries = 0; tries < 10; ++tries) {
            desktop.xdotool(action);
            Image after = desktop.settled_picture();
            if (difference(before, after) > 20) return after;
        }
        ADD_FAILURE() << action[0] << " " << action[1] << " changed nothing";
        return before;
    }
    void close() {
        desktop.xdotool({"key", "ctrl+q"});
        const Outcome outcome = viewer->wait(std::chrono::seconds(60));
        EXPECT_EQ(outcome.exit_code, 0);
        EXPECT_EQ(outcome.err, "");
    }
    static double difference(const Image& a, const Image& b) {
        return picture::mean_squared_error(crop(a, right_half), crop(b, right_half));
    }
    double stat(const std::string& path) const {
        return testing::stat(folder / "stats.json", path);
    }

    TemporaryFolder folder;
    ServerProcess server{{bake(folder, {textured_imagery(1100), rough_hills(138, 150), 2200})}};
    Desktop desktop{800, 500};
    std::optional<Process> viewer;
};

TEST_F(Window, DrawsWhatAScreenshotDrawsAndFliesByKeyboardAndMouse) {
    run_checked(command({"--screenshot", folder / "view.png"}));
    open();
    const Image start = desktop.settled_picture();
    EXPECT_LT(difference(start, picture::read_picture(folder / "view.png")), 40);

    Image last = act_until_changed({"keydown", "w", "sleep", "0.4", "keyup", "w"}, start);
    desktop.xdotool({"key", "Home"});
    EXPECT_LT(difference(desktop.settled_picture(), start), 20);
    last = act_until_changed({"click", "4"}, start);
    act_until_changed({"mousemove", "700", "300", "sleep", "0.5", "mousedown", "1", "sleep", "0.3",
                       "mousemove", "600", "300", "sleep", "0.3", "mouseup", "1"},
                      last);
    close();
    EXPECT_NEAR(stat("/camera/3"), 7.5, 0.1);
    EXPECT_LT(stat("/camera/2"), 1150);
    EXPECT_EQ(stat("/converged"), 1);
}

TEST_F(Window, ThePanelChangesThePictureLive) {
    open({"--levels", "2,3,4"});
    const Image smoothed = desktop.settled_picture();
    click(60, 136);  // Inspect
    desktop.settled_picture();
    click(24, 160);  // Wireframe
    EXPECT_GT(difference(desktop.settled_picture(), smoothed), 100);
    click(24, 160);
    EXPECT_LT(difference(desktop.settled_picture(), smoothed), 1);

    desktop.xdotool({"key", "Tab", "sleep", "0.5"});
    const Rect panel{20, 20, 300, 200};
    EXPECT_GT(
        picture::mean_squared_error(crop(desktop.settled_picture(), panel), crop(smoothed, panel)),
        1000);
    viewer->signal(SIGTERM);
    EXPECT_EQ(viewer->wait(std::chrono::seconds(60)).exit_code, 0);
}

}  // namespace
}  // namespace overfly::testing
