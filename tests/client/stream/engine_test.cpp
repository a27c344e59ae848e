#include <map>
#include <thread>

#include <gtest/gtest.h>

#include "client/desktop/headless_engine.hpp"
#include "client/terrain/demand_estimate.hpp"
#include "common/base/clock.hpp"
#include "common/picture/difference.hpp"
#include "common/platform/thread_pool.hpp"
#include "testing/network/server_process.hpp"
#include "testing/network/shaping_proxy.hpp"
#include "testing/network/socket.hpp"
#include "testing/scenery/ground.hpp"
#include "testing/scenery/local_dataset.hpp"
#include "testing/scenery/surveys.hpp"

namespace overfly::engine {
namespace {

using dataset::Kind;

constexpr camera::Lens lens{60, 640, 360};

class Streaming : public ::testing::Test {
protected:
    desktop::HeadlessEngine::Result shoot(desktop::SourceOptions options,
                                          const camera::View& from) const {
        options.use_cache = false;
        return desktop::HeadlessEngine(options).load(from.pose(), lens, testing::plain_settings());
    }
    Image draw(const desktop::HeadlessEngine::Result& shot) {
        return offscreen.draw(shot.scene, dataset.site(), shot.view, testing::plain_look);
    }

    testing::TemporaryFolder folder;
    std::string file =
        bake(folder, {testing::textured_imagery(1100), testing::rough_hills(275, 200), 2200});
    testing::LocalDataset dataset{file};
    camera::View view = dataset.view({550, 1000}, 350, 0, -35, lens);
    render::Offscreen offscreen;
};

TEST_F(Streaming, ThePictureImprovesWithTheBudgetWhichCountsEveryByteOnTheSocket) {
    const testing::ServerProcess server({file});
    const Image complete = draw(shoot({.source = file}, view));
    double last_error = HUGE_VAL;
    for (const std::uint64_t budget : {3000, 8000, 20'000, 50'000, 120'000}) {
        const testing::ShapingProxy proxy(server.port());
        const desktop::HeadlessEngine::Result shot =
            shoot({.source = proxy.address(), .max_bytes = budget}, view);
        EXPECT_EQ(shot.state.link.bytes_received, proxy.bytes_to_client());
        EXPECT_LE(shot.state.link.bytes_received, budget);
        EXPECT_GT(shot.state.link.bytes_received, budget * 9 / 10);
        EXPECT_FALSE(shot.state.view_complete);
        const double error = picture::mean_squared_error(draw(shot), complete);
        EXPECT_LT(error, last_error) << budget;
        last_error = error;
    }
}

TEST_F(Streaming, TheFinishedPictureIsTheSameOnASlowOrBrokenLink) {
    const desktop::HeadlessEngine::Result direct = shoot({.source = file}, view);
    EXPECT_TRUE(direct.state.view_complete);
    const Image expected = draw(direct);
    const testing::ServerProcess server({file});
    const testing::ShapingProxy proxy(server.port(),
                                      {.bytes_per_s = 1e6, .round_trip_s = 0.03, .cut_at = 40'000});
    EXPECT_GT(picture::psnr_db(draw(shoot({.source = proxy.address()}, view)), expected), 60);
    EXPECT_EQ(proxy.connection_times().size(), 2);
    EXPECT_GT(
        picture::psnr_db(draw(shoot({.source = file, .max_bytes = 100'000'000}, view)), expected),
        60);
}

TEST_F(Streaming, AThriftyViewIsCompleteWithFewerBytesAndCanBeFinishedLater) {
    desktop::HeadlessEngine viewer({.source = file, .max_bytes = INT64_MAX});
    const Image full = draw(shoot({.source = file}, view));
    terrain::Settings settings = testing::plain_settings();
    std::uint64_t last_bytes = 0;
    for (const auto& [thrift, least_db] : {std::pair{4.F, 32}, {1.F, 37}, {0.F, 60}}) {
        settings.thrift = thrift;
        const desktop::HeadlessEngine::Result shot = viewer.load(view.pose(), lens, settings);
        EXPECT_TRUE(shot.state.view_complete);
        EXPECT_GT(picture::psnr_db(draw(shot), full), least_db);
        EXPECT_GT(shot.state.link.bytes_received, last_bytes * 5 / 4);
        last_bytes = shot.state.link.bytes_received;
    }
}

TEST(Finishing, AThriftyViewFindsASmallSurveyInSmoothLand) {
    const testing::TemporaryFolder folder;
    const std::string file = testing::bake_survey_in_hills(folder, 1, /*own_heights=*/true);
    render::Offscreen offscreen;
    const testing::Screenshot full(file, offscreen, std::nullopt, lens);
    terrain::Settings settings = testing::plain_settings();
    settings.thrift = 1;
    desktop::HeadlessEngine viewer({.source = file, .max_bytes = INT64_MAX});
    const auto shot = viewer.load(full.shot.view.pose(), lens, settings);
    EXPECT_GT(
        picture::psnr_db(offscreen.draw(shot.scene, viewer.site(), shot.view, testing::plain_look),
                         full.plain),
        36);
}

TEST(Weighing, HeightsCountByHowSharpTheImageryOnThemIs) {
    const testing::TemporaryFolder folder;
    const auto heights_weight = [&](int contrast, const std::string& name) {
        Image imagery = testing::textured_imagery(512);
        for (Rgba& texel : imagery.values()) {
            const auto grey = static_cast<std::uint8_t>(128 + (texel.g - 128) * contrast / 4);
            texel = {grey, grey, grey, 255};
        }
        const testing::LocalDataset dataset(
            bake(folder, {imagery, testing::rough_hills(128, 20), 1000, "", 0, 0, {"--lossless"}},
                 name));
        const camera::View view = dataset.view({256, 350}, 400, 0, -65, lens);
        const terrain::Settings settings = testing::plain_settings();
        const auto outline =
            terrain::SceneBuilder(dataset.manifest()).outline(view, settings, dataset.tiles());
        const auto samples = sample_visible_ground(dataset.site(), view, *outline);
        const stream::Demand demand = terrain::estimate_demand(
            {dataset.site(), view, settings, dataset.tiles(), *outline->heights, samples});
        return std::ranges::find(demand.needs, Kind::heights,
                                 [](const stream::Need& need) { return need.key.kind; })
            ->weights[2];
    };
    // Half the contrast is a quarter of the gradient's energy.
    EXPECT_NEAR(heights_weight(4, "sharp") / heights_weight(2, "faint"), 4, 0.8);
}

TEST_F(Streaming, ACompleteViewAsksForNothingMore) {
    const testing::ServerProcess server({file});
    const testing::ShapingProxy proxy(server.port());
    desktop::HeadlessEngine camera({.source = proxy.address(), .use_cache = false});
    const std::uint64_t bytes = camera.load(view.pose(), lens, {}).state.link.bytes_received;
    const std::uint64_t asked = proxy.bytes_to_server();
    EXPECT_EQ(camera.load(view.pose(), lens, {}).state.link.bytes_received, bytes);
    std::this_thread::sleep_for(std::chrono::milliseconds(200));
    EXPECT_EQ(proxy.bytes_to_server(), asked);
}

TEST_F(Streaming, AViewWithMissingPartsSettlesWithoutClaimingToBeComplete) {
    const testing::ServerProcess server({file});
    desktop::SourceOptions options{.source = server.address("ground"),
                                   .cache_folder = folder / "cache"};
    const auto shot = [&](const camera::Lens& through) {
        return desktop::HeadlessEngine(options).load(view.pose(), through, {}).state;
    };
    shot({60, 64, 36});
    options.offline = true;
    EXPECT_TRUE(shot({60, 64, 36}).view_complete);
    EXPECT_TRUE(shot(lens).has_first_picture);
    EXPECT_FALSE(shot(lens).view_complete);
}

TEST_F(Streaming, AWindowDrawsFromTheCacheWhileTheServerIsAwayAndCatchesUpAfterwards) {
    std::optional<testing::ServerProcess> server(std::in_place, testing::Arguments{file});
    const std::string port = std::to_string(server->port());
    const desktop::SourceOptions options{.source = server->address("ground"),
                                         .cache_folder = folder / "cache"};
    const State cached =
        desktop::HeadlessEngine(options).load(view.pose(), {60, 160, 90}, {}).state;

    platform::ThreadPool threads;
    Engine engine(desktop::open_source(options), threads, [] {});
    const auto rests = [&](bool complete) {
        return testing::eventually([&] {
            engine.take_scene();
            engine.tick();
            return engine.at_rest() && engine.state().view_complete == complete;
        });
    };
    engine.set_goal({.view = camera::View(view.world(), view.pose(), {60, 16, 9}),
                     .scenes = Scenes::continuously});
    ASSERT_TRUE(rests(true));
    ASSERT_LT(engine.state().chunk_bytes[0], cached.chunk_bytes[0] / 2);
    server.reset();
    engine.set_goal({.view = view, .scenes = Scenes::continuously});
    ASSERT_TRUE(rests(false));
    EXPECT_GT(engine.state().chunk_bytes[0], cached.chunk_bytes[0] * 9 / 10);

    server.emplace(testing::Arguments{file, "--listen", "127.0.0.1:" + port});
    EXPECT_TRUE(rests(true));
    EXPECT_GT(engine.state().chunk_bytes[0], cached.chunk_bytes[0] * 11 / 10);
}

/// Runs tasks only when it is told to, and on the thread that tells it.
class OneThread : public Executor {
public:
    void post(std::function<void()> task, double delay_s) override {
        EXPECT_EQ(std::this_thread::get_id(), owner_);
        tasks_.emplace(now_s() + delay_s, std::move(task));
    }
    int concurrency() const override { return 1; }

    void run_next() {
        const auto next = tasks_.extract(tasks_.begin());
        std::this_thread::sleep_for(std::chrono::duration<double>(next.key() - now_s()));
        next.mapped()();
    }
    bool empty() const { return tasks_.empty(); }

private:
    std::thread::id owner_ = std::this_thread::get_id();
    std::multimap<double, std::function<void()>> tasks_;
};

TEST_F(Streaming, TheEngineRunsOnOneThreadAndDoesNothingOutsideItsTasks) {
    const Image expected = draw(shoot({.source = file}, view));
    OneThread executor;
    {
        Engine engine(desktop::open_source({.source = file}), executor, [] {});
        terrain::Settings unsmoothed = testing::plain_settings();
        unsmoothed.masks.smoothing = terrain::Smoothing::off;
        engine.set_goal(
            {.view = view, .settings = testing::plain_settings(), .compared = unsmoothed});
        engine.tick();
        EXPECT_EQ(engine.state().manifest, nullptr);

        std::array<std::shared_ptr<const terrain::Scene>, 2> scenes;
        while (!engine.at_rest()) {
            executor.run_next();
            for (const Pane pane : {Pane::main, Pane::compared}) {
                if (auto scene = engine.take_scene(pane)) scenes[static_cast<int>(pane)] = scene;
            }
            engine.tick();
            ASSERT_EQ(engine.state().failure, std::nullopt);
        }
        EXPECT_TRUE(engine.state().view_complete);
        EXPECT_GT(picture::psnr_db(draw({view, scenes[0]}), expected), 45);
        EXPECT_NE(draw({view, scenes[1]}), draw({view, scenes[0]}));
    }
    // What an engine leaves in the queue ends by itself.
    while (!executor.empty()) executor.run_next();
}

TEST_F(Streaming, APausedDownloadGoesOnWhereItStopped) {
    const desktop::SourceOptions options{.source = file, .max_bytes = 100'000'000};
    const std::uint64_t whole_bytes = shoot(options, view).state.link.bytes_received;
    desktop::HeadlessEngine viewer(options);
    Goal goal{.view = view, .settings = testing::plain_settings(), .scenes = Scenes::none};
    for (const std::uint64_t bytes : {5000, 20'000}) {
        goal.pause_at_bytes = bytes;
        const State paused = viewer.load(goal).state;
        EXPECT_GE(paused.link.bytes_received, bytes);
        EXPECT_LT(paused.link.bytes_received, 2 * bytes);
        EXPECT_FALSE(paused.view_complete);
    }
    goal.pause_at_bytes = UINT64_MAX;
    EXPECT_EQ(viewer.load(goal).state.link.bytes_received, whole_bytes);
}

TEST(DemandEstimate, GroundBehindARidgeCountsForAlmostNothingAndTheWayAheadIsPrefetched) {
    const testing::TemporaryFolder folder;
    const auto wall = [](int, int y) { return std::max(0, 400 - 40 * std::abs(y - 128)); };
    const testing::LocalDataset dataset(
        bake(folder, {testing::textured_imagery(1024), testing::plane_of(256, wall), 1024}));
    const camera::View view = dataset.view({256, 1020}, 150, 0, -10, lens);
    const terrain::Settings settings = testing::plain_settings();
    const auto outline =
        terrain::SceneBuilder(dataset.manifest()).outline(view, settings, dataset.tiles());
    const std::vector<terrain::GroundSample> samples =
        sample_visible_ground(dataset.site(), view, *outline);
    const terrain::ViewContext context{dataset.site(),    view,   settings, dataset.tiles(),
                                       *outline->heights, samples};
    stream::Demand demand = terrain::estimate_demand(context);
    const auto weight = [&](int y) {
        return std::ranges::find(demand.needs, dataset::TileKey{Kind::imagery, 0, 0, y},
                                 &stream::Need::key)
            ->weights[2];
    };
    EXPECT_GT(weight(1), 100'000);
    EXPECT_LT(weight(0), weight(1) / 50);

    const std::size_t in_view = demand.needs.size();
    terrain::add_prefetching(demand, context, dataset.view({256, 400}, 150, 0, -10, lens));
    ASSERT_GT(demand.needs.size(), in_view);
    EXPECT_TRUE(std::all_of(demand.needs.begin() + static_cast<std::ptrdiff_t>(in_view),
                            demand.needs.end(),
                            [](const stream::Need& need) { return need.prefetch; }));
}

}  // namespace
}  // namespace overfly::engine
