#include <ctime>
#include <numeric>

#include <fmt/format.h>

#include "bench/viewer/line_plot.hpp"
#include "bench/viewer/places.hpp"
#include "bench/viewer/suite.hpp"
#include "common/picture/difference.hpp"

namespace overfly::bench {
namespace {

using terrain::GpuFormat;
using terrain::Textures;

constexpr int frame_count = 120;
constexpr double frame_s = 0.1;
/// As the window is on a software renderer, with every pixel drawn.
constexpr render::Look look{.shadows = false, .anisotropy = 1, .samples = 1};

struct Form {
    const char* name;
    const char* colour;
    Textures textures;
    GpuFormat format = GpuFormat::dxt1;
    double most_slowness = 0;  ///< The target for its frame time, over that of DXT1.
};
constexpr std::array forms{
    Form{"DXT1", "#d9730d", Textures::jpeg2000},
    Form{"RGBA", "#777", Textures::jpeg2000, GpuFormat::rgba},
    Form{"codebook", "#1a9850", Textures::codebook, GpuFormat::dxt1, 2},
    Form{"codebook-corrected", "#1f6fd0", Textures::codebook_corrected, GpuFormat::dxt1, 3.5}};

/// One value for each frame.
struct Log {
    std::vector<double> frame_ms;
    std::vector<double> imagery_mb;
    std::vector<double> texture_mb;
    double building_cpu_s = 0;
};

double mean(const std::vector<double>& values) {
    return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
}

camera::View on_the_way(const std::vector<camera::View>& stops, int frame) {
    const double along = 1.0 * frame / frame_count * static_cast<double>(stops.size() - 1);
    const camera::View& from = stops[static_cast<int>(along)];
    camera::Pose pose = from.pose();
    pose.place =
        from.world().place(from.eye() + (stops[static_cast<int>(along) + 1].eye() - from.eye()) *
                                            (along - std::floor(along)));
    return {from.world(), pose, from.lens()};
}

Log fly(const testing::LocalDataset& dataset, const std::vector<camera::View>& stops,
        const Form& form) {
    const terrain::Settings settings{.max_triangles = 30'000,
                                     .anisotropy = 1,
                                     .textures = form.textures,
                                     .gpu_format = form.format,
                                     .view_margin = 0.25,
                                     .gpu_budget_bytes = 1'000'000'000};
    render::Offscreen offscreen;
    render::GpuScene& gpu_scene = offscreen.gpu_scene();
    terrain::SceneBuilder builder(dataset.manifest());
    Log log;
    for (int frame = 0; frame < frame_count; ++frame) {
        const camera::View view = on_the_way(stops, frame);
        if (!gpu_scene.busy()) {
            const std::clock_t before = std::clock();
            gpu_scene.offer(builder.build(view, settings, dataset.tiles(), /*follows=*/true));
            log.building_cpu_s += static_cast<double>(std::clock() - before) / CLOCKS_PER_SEC;
        }
        const std::clock_t start = std::clock();
        gpu_scene.advance(frame_s, SIZE_MAX);
        offscreen.draw(dataset.site(), view, look);
        log.frame_ms.push_back(1e3 * static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC);
        log.imagery_mb.push_back(static_cast<double>(gpu_scene.imagery_bytes()) / 1e6);
        log.texture_mb.push_back(static_cast<double>(gpu_scene.texture_bytes()) / 1e6);
    }
    return log;
}

/// Of the imagery alone against RGBA, at the stops and with anisotropic filtering.
double psnr_db(const testing::LocalDataset& dataset, const std::vector<camera::View>& stops,
               const Form& form) {
    render::Offscreen offscreen;
    testing::TileRenderer exact(dataset, offscreen);
    testing::TileRenderer judged(dataset, offscreen);
    terrain::Settings settings = testing::plain_settings();
    settings.textures = form.textures;
    settings.gpu_format = form.format;
    double error = 0;
    for (const camera::View& view : stops) {
        error += picture::mean_squared_error(
            judged.draw(view, settings, dataset.tiles()),
            exact.draw(view, testing::plain_settings(), dataset.tiles()));
    }
    return picture::psnr_db(error / static_cast<double>(stops.size()));
}

Line form_line(const Form& form, const std::vector<double>& values) {
    Line line{form.name, form.colour};
    for (int frame = 0; frame < frame_count; ++frame)
        line.points.emplace_back(frame * frame_s, values[frame]);
    return line;
}

}  // namespace

void measure_textures(Places& places) {
    const Table table("The four forms of the imagery along one flight, at 1280×720",
                      {"place", "form", "median CPU ms a frame", "of DXT1, targets 2 and 3.5",
                       "imagery MB", "of DXT1", "at worst", "with normals MB", "of DXT1",
                       "target 0.3", "building CPU s", "dB against RGBA", "over DXT1"});
    for (const std::string& place : chosen_places({"st_antoenien", "ossau", "sample"})) {
        const testing::LocalDataset dataset(places.with_codebooks(place));
        const std::vector<camera::View> stops = standard_flight(dataset);
        Log dxt1;
        double dxt1_db = 0;
        std::vector<Line> times;
        std::vector<Line> sizes;
        for (const Form& form : forms) {
            const Log log = fly(dataset, stops, form);
            const bool exact = form.format == GpuFormat::rgba;
            const double quality_db = exact ? 0 : psnr_db(dataset, stops, form);
            if (&form == forms.data()) {
                dxt1 = log;
                dxt1_db = quality_db;
            }
            double worst = 0;
            for (int frame = 0; frame < frame_count; ++frame)
                worst = std::max(worst, log.imagery_mb[frame] / dxt1.imagery_mb[frame]);
            const double share = mean(log.imagery_mb) / mean(dxt1.imagery_mb);
            const double whole_share = mean(log.texture_mb) / mean(dxt1.texture_mb);
            const double slowness = percentile(log.frame_ms, 0.5) / percentile(dxt1.frame_ms, 0.5);
            table.row(
                {place, form.name, fmt::format("{:.0f}", percentile(log.frame_ms, 0.5)),
                 fmt::format("{:.1f}", slowness) +
                     (form.most_slowness > 0 ? ", " + verdict(slowness <= form.most_slowness) : ""),
                 fmt::format("{:.2f}", mean(log.imagery_mb)), fmt::format("{:.2f}", share),
                 fmt::format("{:.2f}", worst), fmt::format("{:.2f}", mean(log.texture_mb)),
                 fmt::format("{:.2f}", whole_share),
                 form.textures == Textures::codebook ? verdict(whole_share <= 0.3) : "",
                 fmt::format("{:.1f}", log.building_cpu_s),
                 exact ? "" : fmt::format("{:.1f}", quality_db),
                 exact ? "" : fmt::format("{:+.1f}", quality_db - dxt1_db)});
            times.push_back(form_line(form, log.frame_ms));
            sizes.push_back(form_line(form, log.imagery_mb));
        }
        if (place != "sample") continue;
        const Axis seconds{"s", {0, 2, 4, 6, 8, 10, 12}};
        write_line_plot("flight-time.svg", "Frame time over the sample, on a software renderer",
                        seconds, {"CPU ms", {10, 30, 100, 300, 1000}, /*logarithmic=*/true}, times);
        write_line_plot("flight-memory.svg", "Video memory for imagery over the sample", seconds,
                        {"MB", {0.3, 1, 3, 10, 30, 100}, /*logarithmic=*/true}, sizes);
    }
}

}  // namespace overfly::bench
