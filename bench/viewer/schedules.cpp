#include <algorithm>

#include <fmt/format.h>

#include "bench/viewer/places.hpp"
#include "bench/viewer/suite.hpp"
#include "client/desktop/headless_engine.hpp"
#include "common/picture/difference.hpp"

namespace overfly::bench {
namespace {

using stream::Schedule;

constexpr std::array schedules{Schedule::optimal, Schedule::constant_ratio, Schedule::mesh_first,
                               Schedule::texture_first};
constexpr std::array shares_percent{1, 3, 10, 30};

desktop::HeadlessEngine::Result shoot(const std::string& file, const camera::View& view,
                                      Schedule schedule, std::uint64_t max_bytes) {
    return desktop::HeadlessEngine({.source = file, .use_cache = false, .max_bytes = max_bytes})
        .load(view.pose(), view.lens(), testing::plain_settings(), schedule);
}

}  // namespace

void measure_schedules(Places& places) {
    render::Offscreen offscreen;
    const Table table("MSE at a share of the view's bytes",
                      {"place", "view", "share", "kB", "optimal", "constant ratio", "mesh first",
                       "texture first", "paper", "optimal / best baseline"});
    std::vector<double> ratios;
    double worst_overhead = 0;
    for (const std::string& place :
         chosen_places({"ossau", "st_antoenien", "pardubice", "brighton_beach", "sample", "hills_1",
                        "hills_2", "hills_3"})) {
        const testing::LocalDataset reference(places.reference(place));
        const std::string file = places.baked(place);
        std::vector<NamedView> views = standard_views(reference);
        // The sample, whose heights are nearly as fine as its imagery, takes long to mesh.
        if (place == "sample") views.erase(views.begin() + 1, views.end());
        for (const auto& [name, view] : views) {
            const Image truth = testing::TileRenderer(reference, offscreen)
                                    .draw(view, testing::plain_settings(), reference.tiles());
            const std::uint64_t whole =
                shoot(file, view, Schedule::optimal, UINT64_MAX).state.link.bytes_received;
            for (const int percent : shares_percent) {
                const std::uint64_t budget = whole * percent / 100;
                std::vector<std::string> cells{place, name, fmt::format("{} %", percent),
                                               fmt::format("{}", budget / 1000)};
                std::vector<double> errors;
                const auto error_of = [&](const std::string& source, Schedule schedule) {
                    return picture::mean_squared_error(
                        offscreen.draw(shoot(source, view, schedule, budget).scene,
                                       reference.site(), view, testing::plain_look),
                        truth);
                };
                for (const Schedule schedule : schedules) {
                    errors.push_back(error_of(file, schedule));
                    cells.push_back(fmt::format("{:.1f}", errors.back()));
                }
                // A smaller budget would not fetch the calibration.
                const bool follows_paper =
                    percent >= 10 && std::ranges::count(real_places, place) > 0;
                cells.push_back(
                    follows_paper
                        ? fmt::format("{:.1f}", error_of(places.calibrated(place), Schedule::paper))
                        : "");
                const double ratio =
                    errors[0] / *std::min_element(errors.begin() + 1, errors.end());
                ratios.push_back(ratio);
                cells.push_back(fmt::format("{:.3f}", ratio));
                table.row(cells);
            }
            const auto small = shoot(file, view, Schedule::optimal, 50'000);
            worst_overhead = std::max(
                worst_overhead,
                1 - static_cast<double>(small.state.chunk_bytes[0] + small.state.chunk_bytes[1]) /
                        static_cast<double>(small.state.link.bytes_received));
        }
    }
    const double worst_ratio = std::ranges::max(ratios);
    fmt::print(
        "\n{} of {} ratios are within the target of 1.02. The median is {:.3f}, and the worst "
        "{:.3f}: {}\n",
        std::ranges::count_if(ratios, [](double ratio) { return ratio <= 1.02; }), ratios.size(),
        percentile(ratios, 0.5), worst_ratio, verdict(worst_ratio <= 1.02));
    fmt::print(
        "The largest share of 50 kB that is manifest, summaries and framing: {:.1f} %, target 10, "
        "{}\n",
        100 * worst_overhead, verdict(worst_overhead < 0.1));
}

}  // namespace overfly::bench
