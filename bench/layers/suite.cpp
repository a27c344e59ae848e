#include "bench/layers/suite.hpp"

#include <ctime>

#include <fmt/format.h>

#include "bench/viewer/places.hpp"
#include "client/terrain/picking.hpp"
#include "testing/scenery/layers.hpp"
#include "testing/scenery/measures.hpp"

namespace overfly::bench {
namespace {

/// Under any budget the requests do not depend on timing, and so neither do the bytes.
constexpr std::uint64_t ample_bytes = std::uint64_t{1} << 60;
constexpr int rim_views = 500;
/// A little more than the first pictures of the three layers take.
constexpr std::uint64_t least_rim_bytes = 15'000;

/// In Lambert-93, on the floor of a valley of `ossau`.
std::string bake_inset(const testing::TemporaryFolder& folder) {
    return bake(folder, testing::survey_with_pit("EPSG:2154", 419'300, 6'204'300, 1330), "inset");
}

void measure_rims(Places& places) {
    const testing::TemporaryFolder folder;
    const std::vector files{places.baked("earth"), places.baked("ossau"), bake_inset(folder)};
    render::Offscreen offscreen;
    const int leaks = testing::leaks_across_rims(files, offscreen, rim_views, least_rim_bytes, 1);
    fmt::print("Background pixels through the ground in {} views of the rims: {}, target 0, {}\n",
               rim_views, leaks, verdict(leaks == 0));
    const testing::Descent descent = testing::descend_to_rim(files, offscreen, {60, 480, 270}, 60);
    const Table table(
        "The largest RMS change on a descent from orbit, in grey levels",
        {"with no fading", "as a scene starts", "between frames", "ratio", "target 0.2"});
    const double ratio =
        std::max(descent.largest_jump, descent.largest_frame) / descent.largest_cut;
    table.row({fmt::format("{:.2f}", descent.largest_cut),
               fmt::format("{:.2f}", descent.largest_jump),
               fmt::format("{:.2f}", descent.largest_frame), fmt::format("{:.3f}", ratio),
               verdict(ratio <= 0.2)});
}

/// One view, streamed and ready to be drawn again and again.
struct TimedView {
    TimedView(const std::vector<std::string>& files, const camera::View& view,
              const terrain::Settings& settings)
        : engine(testing::layers_of(files, ample_bytes)),
          shot(engine.load(view.pose(), view.lens(), settings)) {}

    /// The renderer's threads count too.
    void time(render::Offscreen& offscreen) {
        offscreen.gpu_scene().show(shot.scene);
        for (int run = 0; run < 3; ++run) {
            const std::clock_t start = std::clock();
            offscreen.draw(
                engine.site(), shot.view,
                {.sun_azimuth_deg = 220.0 + run, .shadows = false, .anisotropy = 1, .samples = 1});
            frame_ms = std::min(frame_ms,
                                1e3 * static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC);
        }
    }

    desktop::HeadlessEngine engine;
    desktop::HeadlessEngine::Result shot;
    double frame_ms = HUGE_VAL;
};

void measure_filled_views(Places& places) {
    const testing::TemporaryFolder folder;
    const std::string earth = places.baked("earth");
    const std::vector<std::pair<std::string, std::vector<std::string>>> stacks{
        {"the inset on ossau and earth", {earth, places.baked("ossau"), bake_inset(folder)}},
        {"ossau on earth", {earth, places.baked("ossau")}},
        {"st_antoenien on earth", {earth, places.baked("st_antoenien")}}};
    render::Offscreen offscreen;
    const Table table("A view that the top layer fills, against that layer alone",
                      {"layers", "pitch", "kB alone", "kB", "target", "triangles alone",
                       "triangles", "frame time", "target 1.15"});
    for (const auto& [name, files] : stacks) {
        const testing::LocalDataset top(files.back());
        const terrain::Site& site = top.site();
        const double width_m = site.bounds().longest_side() * site.pixel_m(site.bounds().centre());
        for (const auto& [pitch_deg, triangles] :
             {std::pair{-90.0, 1'500'000}, {-55.0, 1'500'000}, {-55.0, 30'000}}) {
            const camera::View view =
                top.view(site.bounds().at(0.5, 0.6), 0.2 * width_m, 0, pitch_deg, {});
            const terrain::Settings settings{.max_triangles = triangles, .anisotropy = 1};
            TimedView alone({files.back()}, view, settings);
            TimedView stacked(files, view, settings);
            std::array<std::size_t, 2> drawn{};
            for (int round = 0; round < 4; ++round) {
                for (const int i : {0, 1}) {
                    (i == 0 ? alone : stacked).time(offscreen);
                    drawn[i] = offscreen.plan().triangles;
                }
            }
            const auto own = static_cast<double>(alone.shot.state.link.bytes_received);
            const auto all = static_cast<double>(stacked.shot.state.link.bytes_received);
            const double ratio = stacked.frame_ms / alone.frame_ms;
            table.row({name, fmt::format("{}°", pitch_deg), fmt::format("{:.1f}", own / 1e3),
                       fmt::format("{:.1f}", all / 1e3),
                       verdict(all <= 1.1 * own + 4000.0 * static_cast<double>(files.size() - 1)),
                       std::to_string(drawn[0]), std::to_string(drawn[1]),
                       fmt::format("{:.2f}×", ratio), verdict(ratio <= 1.15)});
        }
    }
}

void measure_fifty_layers(Places& places) {
    const testing::TemporaryFolder folder;
    testing::Arguments files{places.baked("ossau")};
    for (int i = 0; i < 49; ++i) {
        const int row = i / 7;
        files.push_back(bake(folder,
                             testing::survey_with_pit("EPSG:2154", 418'000 + 500 * (i % 7),
                                                      6'206'000 - 500 * row, 1500),
                             std::to_string(i)));
    }
    const Table table("Fifty layers, all in view", {"budgets", "textures MB", "tiles in RAM MB",
                                                    "peak MB", "seconds", "target"});
    for (const auto& [gpu_mb, ram_mb] : {std::pair{256, 1000}, {32, 200}}) {
        testing::Arguments command{testing::program("overfly"),
                                   "--camera=-0.428,42.853,4200,0,-50",
                                   fmt::format("--gpu-memory={}MB", gpu_mb),
                                   fmt::format("--memory={}MB", ram_mb),
                                   "--plain",
                                   "--screenshot",
                                   folder / "view.png",
                                   "--stats",
                                   folder / "stats.json"};
        command.insert(command.end(), files.begin(), files.end());
        const testing::Outcome outcome = run_long(command);
        const double gpu = testing::stat(folder / "stats.json", "/gpu_texture_bytes") / 1e6;
        const double ram = testing::stat(folder / "stats.json", "/ram_bytes") / 1e6;
        table.row({fmt::format("{} and {} MB", gpu_mb, ram_mb), fmt::format("{:.1f}", gpu),
                   fmt::format("{:.0f}", ram), fmt::format("{:.0f}", outcome.peak_memory_mb),
                   fmt::format("{:.1f}", outcome.wall_s), verdict(gpu <= gpu_mb && ram <= ram_mb)});
    }
}

}  // namespace

std::vector<Benchmark> layers_suite() {
    const auto places = std::make_shared<Places>();
    return {
        {"layer-rims", "Holes and pops where three layers meet", [=] { measure_rims(*places); }},
        {"layer-costs", "Bytes and frame time of a view that one layer fills",
         [=] { measure_filled_views(*places); }},
        {"fifty-layers", "The memory of many layers", [=] { measure_fifty_layers(*places); }}};
}

}  // namespace overfly::bench
