#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "bench/viewer/method.hpp"
#include "bench/viewer/places.hpp"
#include "bench/viewer/suite.hpp"
#include "client/desktop/headless_engine.hpp"
#include "common/picture/difference.hpp"

namespace overfly::bench {
namespace {

/// Full, thrifty, and the preset "Slow link".
constexpr std::array thrifts{0.F, 1.F, 4.F};
constexpr link::Shaping mobile_link{.bytes_per_s = 2.5e6, .added_round_trip_s = 0.03};
constexpr int flight_s = 60;
constexpr int stops_per_s = 2;
constexpr int seconds_between_pictures = 15;

terrain::Settings settings_with(bool lit, float thrift) {
    terrain::Settings settings = testing::plain_settings();
    settings.lit = lit;
    settings.thrift = thrift;
    return settings;
}

struct Finished {
    double bytes = 0;
    double psnr_db = HUGE_VAL;

    std::string text() const { return fmt::format("{:.0f} kB, {:.1f} dB", bytes / 1e3, psnr_db); }
};

/// Scores scenes against the complete view of the best bake.
class Judge {
public:
    Judge(const testing::LocalDataset& reference, render::Offscreen& offscreen)
        : reference_(reference), offscreen_(offscreen), renderer_(reference, offscreen) {}

    Image truth(const camera::View& view, bool lit) {
        return renderer_.draw(view, settings_with(lit, 0), reference_.tiles());
    }
    double psnr_db(const desktop::HeadlessEngine::Result& shot, bool lit, const Image& truth) {
        return picture::psnr_db(
            offscreen_.draw(shot.scene, reference_.site(), shot.view, bare_look(lit)), truth);
    }

private:
    const testing::LocalDataset& reference_;
    render::Offscreen& offscreen_;
    testing::TileRenderer renderer_;
};

/// As the window flies it, with its margin and its prefetching, on a link that keeps up.
std::vector<std::string> flight_row(const std::string& file, const testing::LocalDataset& reference,
                                    Judge& judge) {
    const auto [start, end] = long_flight(reference);
    const glm::dvec3 velocity = (end.eye() - start.eye()) / double{flight_s};
    std::vector<Image> truths;
    std::vector<std::string> cells;
    for (const float thrift : thrifts) {
        desktop::HeadlessEngine engine({.source = file, .max_bytes = INT64_MAX});
        engine::Goal goal{.settings = settings_with(true, thrift), .velocity = velocity};
        goal.settings.view_margin = 0.25F;
        Finished flown;
        for (std::size_t stop = 0, pictures = 0; stop <= flight_s * stops_per_s; ++stop) {
            camera::Pose pose = start.pose();
            pose.place = start.world().place(start.eye() + velocity * (1.0 * stop / stops_per_s));
            goal.view.emplace(start.world(), pose, start.lens());
            const bool scored = stop % (seconds_between_pictures * stops_per_s) == 0;
            goal.scenes = scored ? engine::Scenes::once_settled : engine::Scenes::none;
            const auto shot = engine.load(goal);
            flown.bytes = static_cast<double>(shot.state.link.bytes_received);
            if (!scored) continue;
            if (pictures == truths.size()) truths.push_back(judge.truth(*goal.view, true));
            flown.psnr_db = std::min(flown.psnr_db, judge.psnr_db(shot, true, truths[pictures++]));
        }
        cells.push_back(flown.text());
    }
    return cells;
}

}  // namespace

void measure_finish(Places& places) {
    render::Offscreen offscreen;
    const Table table(
        "A finished view, at 20 Mbit/s and 30 ms",
        {"place", "view", "full", "thrifty", "of full", "Slow link", "lit, full", "lit, thrifty"});
    std::vector<std::vector<std::string>> flights;
    double log_share = 0;
    double least_db = HUGE_VAL;
    int count = 0;
    for (const std::string& place : chosen_places({real_places.begin(), real_places.end()})) {
        const testing::LocalDataset reference(places.reference(place));
        const std::string file = places.baked(place);
        Judge judge(reference, offscreen);
        for (const NamedView& named : standard_views(reference)) {
            const std::array truths{judge.truth(named.view, false), judge.truth(named.view, true)};
            const auto finish = [&](bool lit, float thrift) {
                const auto shot =
                    desktop::HeadlessEngine({.source = file}, mobile_link)
                        .load(named.view.pose(), named.view.lens(), settings_with(lit, thrift));
                return Finished{static_cast<double>(shot.state.link.bytes_received),
                                judge.psnr_db(shot, lit, truths[lit ? 1 : 0])};
            };
            const Finished full = finish(false, thrifts[0]);
            const Finished thrifty = finish(false, thrifts[1]);
            table.row({place, named.name, full.text(), thrifty.text(),
                       fmt::format("{:.2f}", thrifty.bytes / full.bytes),
                       finish(false, thrifts[2]).text(), finish(true, thrifts[0]).text(),
                       finish(true, thrifts[1]).text()});
            log_share += std::log(thrifty.bytes / full.bytes);
            least_db = std::min(least_db, thrifty.psnr_db);
            ++count;
        }
        flights.push_back(flight_row(file, reference, judge));
        flights.back().insert(flights.back().begin(), place);
    }
    const double share = std::exp(log_share / count);
    fmt::print("\nThrifty against full, in the geometric mean: {:.2f}, target 0.3, {}\n", share,
               verdict(share <= 0.3));
    fmt::print("Its worst view: {:.1f} dB, target 37.5, {}\n", least_db, verdict(least_db >= 37.5));

    const Table flown("A lit flight of one minute, and the worst of five pictures",
                      {"place", "full", "thrifty", "Slow link"});
    for (const auto& row : flights) flown.row(row);
}

}  // namespace overfly::bench
