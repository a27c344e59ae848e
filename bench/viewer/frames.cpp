#include <cmath>
#include <csignal>
#include <thread>

#include <fmt/format.h>

#include "bench/viewer/places.hpp"
#include "bench/viewer/suite.hpp"
#include "common/base/error.hpp"
#include "testing/network/server_process.hpp"
#include "testing/scenery/desktop.hpp"
#include "testing/scenery/measures.hpp"

namespace overfly::bench {
namespace {

struct WindowMode {
    const char* name;
    testing::Arguments flags;
    /// How long a key is held. It must span a frame.
    double hold_s;
    double least_frames_per_s = 0;
    const char* settings = "";
};

/// Runs the real viewer at 1280×720 and, once the opening view is complete, hands xdotool the
/// script.
void run_window(const Table& table, const std::string& name, const std::string& file,
                const WindowMode& mode, const testing::Arguments& script) {
    const testing::TemporaryFolder folder;
    const testing::Desktop desktop(1280, 720);
    const testing::ServerProcess server({file});
    const std::filesystem::path settings = desktop.home() / ".config/overfly/settings.toml";
    std::filesystem::create_directories(settings.parent_path());
    testing::write_file(settings, mode.settings);
    testing::Arguments command = mode.flags;
    command.insert(command.begin(), {testing::program("overfly"), server.address(), "--no-cache",
                                     "--stats", folder / "stats.json"});
    testing::Process viewer(command, desktop.environment());
    // At rest, the viewer takes next to no CPU time.
    desktop.settled_picture();
    double idle_share = 1;
    for (int tries = 0; tries < 30 && idle_share > 0.05; ++tries) {
        const double before_s = testing::process_cpu_s(viewer.id());
        std::this_thread::sleep_for(std::chrono::seconds(2));
        idle_share = (testing::process_cpu_s(viewer.id()) - before_s) / 2;
    }
    desktop.xdotool(script);
    viewer.signal(SIGTERM);
    if (const testing::Outcome outcome = viewer.wait(); outcome.exit_code != 0)
        throw Error("{}", outcome.err);

    const auto stat = [&](const char* path) { return testing::stat(folder / "stats.json", path); };
    const auto against_target = [&](double value, bool met) {
        return fmt::format("{:.1f}", value) +
               (mode.least_frames_per_s > 0 ? ", " + verdict(met) : "");
    };
    const double rate = 1e3 / stat("/drawn/frame_ms/mean");
    table.row({name, mode.name, fmt::format("{:.0f}", stat("/drawn/frames")),
               against_target(rate, rate >= mode.least_frames_per_s),
               fmt::format("{:.1f}", 1e3 / stat("/drawn/frame_ms/median")),
               fmt::format("{:.0f}", stat("/frame_ms/max")),
               fmt::format("{:.0f}", stat("/drawn/triangles/median")),
               fmt::format("{:.0f} %", 100 * stat("/drawn/resolution/median")),
               fmt::format("{:.0f} %", 100 * stat("/drawn/shadows/mean")),
               fmt::format("{:.0f}", stat("/drawn/samples/median")),
               fmt::format("{:.0f}", stat("/drawn/anisotropy/median")),
               against_target(stat("/own_cpu_ms/p99"), stat("/own_cpu_ms/p99") < 2),
               fmt::format("{:.1f} %", 100 * idle_share)});
}

/// An unchanged view is only copied, so the camera swings from side to side for ten seconds.
testing::Arguments look_around(double hold_s) {
    testing::Arguments script{"mousemove", "900", "400"};
    for (int i = 0; i < std::lround(9.6 / hold_s); ++i) {
        const char* key = i % 4 == 0 || i % 4 == 3 ? "Left" : "Right";
        script.insert(script.end(),
                      {"keydown", key, "sleep", fmt::to_string(hold_s), "keyup", key});
    }
    return script;
}

}  // namespace

void measure_frames(Places& places) {
    const Table table("The window at 1280×720 under Xvfb: the frames that draw all the ground anew",
                      {"run", "mode", "frames", "frames a second, targets 15 and 20", "median",
                       "slowest ms", "triangles", "resolution", "frames with shadows", "samples",
                       "anisotropy", "own CPU ms, 99th percentile, target 2", "CPU at rest"});
    const std::array<WindowMode, 3> modes{
        {{"default", {}, 0.4, 15},
         {"full resolution",
          {"--frame-rate", "off", "--shadows", "off", "--antialiasing", "off", "--anisotropy", "1"},
          0.4},
         {"every effect", {"--frame-rate", "off"}, 2.4}}};
    for (const std::string& place : chosen_places({"st_antoenien", "ossau"})) {
        const std::string file = places.baked(place);
        for (const WindowMode& mode : modes)
            run_window(table, place + ", looking around", file, mode, look_around(mode.hold_s));
        const WindowMode fixed{"full resolution, 30,000 triangles", modes[1].flags, 0.4, 20,
                               "max_triangles = 30000\n"};
        run_window(table, place + ", flying", file, place == "ossau" ? fixed : modes[0],
                   {"mousemove", "900",   "400",  "keydown", "w",     "sleep",   "4",    "keydown",
                    "Right",     "sleep", "3",    "keyup",   "Right", "keydown", "e",    "sleep",
                    "2",         "keyup", "e",    "sleep",   "3",     "keydown", "Left", "sleep",
                    "3",         "keyup", "Left", "keyup",   "w"});
    }
}

}  // namespace overfly::bench
