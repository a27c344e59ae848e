#include "bench/rendering/suite.hpp"

#include <algorithm>
#include <ctime>
#include <random>

#include <fmt/format.h>

#include "bench/viewer/places.hpp"
#include "client/tracks/draping.hpp"
#include "client/tracks/reading.hpp"

namespace overfly::bench {
namespace {

using render::Look;

constexpr int runs = 5;
constexpr int track_points = 100'000;
/// What a software renderer draws in motion.
constexpr int triangles = 30'000;
constexpr Look base{.shadows = false, .anisotropy = 1, .samples = 1};

/// A winding walk over the whole site with a metre or two of noise, as a watch would save it.
std::string long_gpx(const terrain::Site& site) {
    std::mt19937 random(1);
    std::normal_distribution<double> noise_deg(0, 1e-5);
    std::string text = "<gpx version=\"1.1\"><trk><trkseg>\n";
    for (int i = 0; i < track_points; ++i) {
        const double t = 1.0 * i / track_points;
        const geo::Place place = site.world().place(site.placement().ground(
            site.bounds().at(0.5 + 0.35 * std::sin(19 * t) + 0.01 * std::sin(400 * t),
                             0.95 - 0.9 * t + 0.006 * std::sin(530 * t))));
        text += fmt::format(
            "<trkpt lat=\"{:.7f}\" lon=\"{:.7f}\"><ele>1500.0</ele>"
            "<time>2024-06-21T06:00:00Z</time></trkpt>\n",
            place.north + noise_deg(random), place.east + noise_deg(random));
    }
    return text + "</trkseg></trk></gpx>\n";
}

/// The renderer's threads count too.
double least_process_ms(const std::function<void()>& work) {
    double least_ms = HUGE_VAL;
    for (int run = 0; run < runs; ++run) {
        const std::clock_t start = std::clock();
        work();
        least_ms =
            std::min(least_ms, 1e3 * static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC);
    }
    return least_ms;
}

struct Effect {
    const char* name;
    void (*apply)(Look&);
    bool sun_moves = false;
    bool has_track = false;
};

void low_shadows(Look& look) {
    look.shadows = true;
    look.shadow_map_px = 1024;
}

constexpr Effect effects[] = {{"`--plain`", [](Look& look) { look.plain = true; }},
                              {"light, sky and haze", [](Look&) {}},
                              {"at half the resolution", [](Look& look) { look.resolution = 0.5; }},
                              {"with low shadows", low_shadows},
                              {"with low shadows, their maps drawn anew", low_shadows, true},
                              {"with medium shadows", [](Look& look) { look.shadows = true; }},
                              {"with 4× anti-aliasing", [](Look& look) { look.samples = 4; }},
                              {"with 16× anisotropy", [](Look& look) { look.anisotropy = 16; }},
                              {"with contours", [](Look& look) { look.contours = true; }},
                              {"with slope shading", [](Look& look) { look.slopes = true; }},
                              {"with a track of 100,000 points", [](Look&) {}, false, true},
                              {"with the shadows, anti-aliasing and anisotropy of a screenshot",
                               [](Look& look) { look = {}; }}};

void measure_rendering() {
    Places places;
    const testing::LocalDataset dataset(places.baked("ossau"));
    const terrain::Site& site = dataset.site();
    const camera::View view = site.opening_view({}, {});
    const auto scene = terrain::SceneBuilder(dataset.manifest())
                           .build(view, {.max_triangles = triangles}, dataset.tiles());
    render::Offscreen offscreen;
    offscreen.gpu_scene().show(scene);
    const std::string gpx = long_gpx(site);
    const auto track = std::make_shared<tracks::Track>(tracks::parse_tracks(gpx, site.world())[0]);

    const Table frames(
        fmt::format("The opening view of ossau at 1280×720, on {}", offscreen.driver().name),
        {"picture", "CPU ms a frame, over all threads"});
    for (const Effect& effect : effects) {
        Look look = base;
        effect.apply(look);
        offscreen.set_lines(effect.has_track ? std::vector{tracks::Line{track}}
                                             : std::vector<tracks::Line>{});
        const double frame_ms = least_process_ms([&] {
            // An unchanged picture would only be copied.
            (effect.sun_moves ? look.sun_azimuth_deg : look.skylight) += 1e-4;
            offscreen.draw(site, view, look);
        });
        frames.row({effect.name, fmt::format("{:.0f}", frame_ms)});
    }
    frames.row({"unchanged, and only copied",
                fmt::format("{:.0f}", least_process_ms([&] { offscreen.draw(site, view, {}); }))});

    // In turns, so that a change in the machine's speed meets both.
    std::array<double, 2> least_ms{HUGE_VAL, HUGE_VAL};
    for (int round = 0; round < 2 * runs; ++round) {
        Look look = base;
        look.plain = round % 2 == 0;
        least_ms[round % 2] = std::min(least_ms[round % 2], least_process_ms([&] {
                                           look.skylight += 1e-4;
                                           offscreen.draw(site, view, look);
                                       }));
    }
    const double ratio = least_ms[1] / least_ms[0];
    fmt::print("\nA lit frame against a plain one: {:.2f}, target 1.35, {}\n", ratio,
               verdict(ratio <= 1.35));

    const Table steps("A track of 100,000 points", {"step", "CPU ms"});
    const auto step = [&](const std::string& name, const std::function<void()>& work) {
        steps.row({name, fmt::format("{:.1f}", 1e3 * best_cpu_s(runs, work))});
    };
    step(fmt::format("reading {:.0f} MB of GPX", static_cast<double>(gpx.size()) / 1e6),
         [&] { tracks::parse_tracks(gpx, site.world()); });
    std::optional<tracks::ProjectedTrack> projected;
    step("laying it on the grid, once", [&] { projected.emplace(*track, site); });
    step("draping it, for each new scene", [&] {
        drape(*projected, site, *scene, render::LinePass::tolerance_px / view.lens().focal_px());
    });
}

}  // namespace

std::vector<Benchmark> rendering_suite() {
    return {{"rendering", "What each effect costs a frame, and what a long track costs",
             measure_rendering}};
}

}  // namespace overfly::bench
