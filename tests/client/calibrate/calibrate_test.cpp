#include "client/calibrate/calibrate.hpp"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "client/calibrate/subject.hpp"
#include "client/desktop/headless_engine.hpp"
#include "common/base/error.hpp"
#include "common/dataset_file/dataset_file.hpp"
#include "common/multiplexing/stored_form.hpp"
#include "testing/scenery/ground.hpp"
#include "testing/support/process.hpp"

namespace overfly::calibrate {
namespace {

using dataset::DatasetFile;
using multiplexing::last_cut;
using ::testing::HasSubstr;

constexpr dataset::TileKey calibration_key{dataset::Kind::calibration, 0, 0, 0};
constexpr Effort least_effort{.max_viewpoints = 12};
constexpr camera::Lens lens{60, 320, 180};

class Calibrating : public ::testing::Test {
protected:
    Calibrating() {
        testing::run_checked(
            {testing::program("overfly-data"), "sample", "--size", "256", "-o", path});
    }

    void store(const std::vector<Bytes>& parts) const {
        DatasetFile file = DatasetFile::modify(path);
        dataset::Manifest manifest = file.manifest();
        manifest.calibration_bytes = parts[0].size();
        file.put_tile(calibration_key, dataset::TileRecord::of(parts));
        file.publish(manifest);
    }

    /// The same share for the heights from everywhere by MSE, and none by the other metrics.
    void store_share(double share) const {
        multiplexing::Calibration calibration{{multiplexing::ViewingSphere{}},
                                              std::vector<multiplexing::Viewpoint>(4)};
        const multiplexing::ShareCurve level{{share, share, share, share}};
        for (multiplexing::Viewpoint& viewpoint : calibration.viewpoints)
            viewpoint[0].shares = {level, level};
        store({write_fits(calibration), write_surfaces(calibration)});
    }

    desktop::HeadlessEngine::Result shoot(
        std::uint64_t max_bytes = UINT64_MAX,
        stream::Schedule schedule = stream::Schedule::paper) const {
        return desktop::HeadlessEngine({.source = path, .max_bytes = max_bytes})
            .load({}, lens, {}, schedule);
    }

    testing::TemporaryFolder folder;
    std::string path = folder / "sample.overfly";
};

TEST_F(Calibrating, StoresFallingSurfacesInASoundFileAndRepeatsItself) {
    const Result result = calibrate_file(path, least_effort);
    ASSERT_EQ(result.calibration.viewpoints.size(), 12U);
    for (const multiplexing::Viewpoint& viewpoint : result.calibration.viewpoints) {
        for (const multiplexing::MetricResult& verdict : viewpoint) {
            const multiplexing::Surface& lit = verdict.surfaces.lit;
            EXPECT_EQ(lit.at({last_cut, last_cut}), 0);
            EXPECT_GT(lit.at({0, last_cut}), lit.at({last_cut - 1, last_cut}));
            EXPECT_GT(lit.at({last_cut, 0}), lit.at({last_cut, last_cut - 1}));
            EXPECT_GT(lit.bytes({last_cut, last_cut}), 2 * lit.bytes({}));
        }
    }
    // From straight above, only the shading shows the heights.
    const auto& [plain, lit] = result.calibration.viewpoints[8][0].shares;
    EXPECT_GT(lit.at(0.1), plain.at(0.1));

    const std::uint64_t generation = DatasetFile::open(path).generation();
    EXPECT_EQ(DatasetFile::open(path).manifest().calibration_bytes,
              DatasetFile::open(path).tile(calibration_key)->part(0).size());
    testing::run_checked({testing::program("overfly-data"), "verify", path});
    EXPECT_NE(shoot().state.balance.calibration, nullptr);
    calibrate_file(path, least_effort);
    EXPECT_EQ(DatasetFile::open(path).generation(), generation);
}

TEST_F(Calibrating, SaysSoAndChangesNothingWithOnlyOneKind) {
    const dataset::Manifest whole = DatasetFile::open(path).manifest();
    for (const auto& [pyramid, reason] : {std::pair{&dataset::Manifest::imagery, "no imagery"},
                                          {&dataset::Manifest::heights, "no heights"}}) {
        dataset::Manifest manifest = whole;
        (manifest.*pyramid).reset();
        if (!manifest.imagery) manifest.codebooks.reset();
        DatasetFile::modify(path).publish(manifest);
        const std::string before = testing::read_file(path);
        EXPECT_THAT(testing::run_checked({testing::program("overfly"), path, "--calibrate"}).out,
                    HasSubstr(reason));
        EXPECT_EQ(testing::read_file(path), before);
    }
}

TEST_F(Calibrating, LeavesTheFileAsItWasIfATileIsDamaged) {
    {
        DatasetFile file = DatasetFile::modify(path);
        const dataset::TileKey key = file.manifest().heights->roots[0].key;
        dataset::TileRecord record = *file.tile(key);
        record.data.back() ^= 1;
        file.put_tile(key, record);
        file.publish(file.manifest());
    }
    const std::string before = testing::read_file(path);
    const testing::Outcome outcome =
        testing::run({testing::program("overfly"), path, "--calibrate"});
    EXPECT_EQ(outcome.exit_code, 1);
    EXPECT_THAT(outcome.err, HasSubstr("is damaged"));
    EXPECT_EQ(testing::read_file(path), before);
}

TEST_F(Calibrating, SteersThePapersScheduleAndNoOther) {
    const auto height_bytes = [&](double share, stream::Schedule schedule) {
        store_share(share);
        const engine::State state = shoot(20'000, schedule).state;
        EXPECT_LE(state.link.bytes_received, 20'000);
        return state.chunk_bytes[static_cast<int>(dataset::Kind::heights)];
    };
    EXPECT_GT(height_bytes(0.8, stream::Schedule::paper),
              3 * height_bytes(1.0 / 15, stream::Schedule::paper));
    EXPECT_EQ(height_bytes(0.8, stream::Schedule::optimal),
              height_bytes(1.0 / 15, stream::Schedule::optimal));
}

TEST_F(Calibrating, IsAskedForByAScreenshotOnThePapersSchedule) {
    const testing::Arguments command{testing::program("overfly"),
                                     path,
                                     "--schedule",
                                     "paper",
                                     "--size",
                                     "64x36",
                                     "--plain",
                                     "--screenshot",
                                     folder / "view.png"};
    const testing::Outcome refused = testing::run(command);
    EXPECT_EQ(refused.exit_code, 1);
    EXPECT_THAT(refused.err, HasSubstr("--calibrate"));
    store_share(0.2);
    EXPECT_EQ(testing::run(command).exit_code, 0);
}

TEST_F(Calibrating, IsNotFetchedOnATinyBudget) {
    store_share(0.2);
    const desktop::HeadlessEngine::Result shot = shoot(4000);
    EXPECT_TRUE(shot.state.has_first_picture);
    EXPECT_EQ(shot.state.balance.calibration, nullptr);
}

TEST_F(Calibrating, IsDoneWithoutIfItCannotBeRead) {
    store({Bytes(50, 99)});
    const engine::State state = shoot().state;
    EXPECT_TRUE(state.view_complete);
    EXPECT_EQ(state.balance.calibration, nullptr);
    EXPECT_THAT(state.calibration_failure, HasSubstr("version"));
}

TEST_F(Calibrating, FollowsTheMetricAndFetchesTheSurfacesOnceTheyAreWanted) {
    store_share(0.4);
    desktop::HeadlessEngine viewer({.source = path});
    engine::Goal goal{
        .framing_lens = lens, .schedule = stream::Schedule::paper, .scenes = engine::Scenes::none};
    const auto share_of = [](const engine::Balance& balance) {
        return balance.calibration->share(balance.blend, balance.criterion).at(0.5);
    };
    const engine::Balance first = viewer.load(goal).state.balance;
    EXPECT_NEAR(share_of(first), 0.4, 1e-9);
    EXPECT_FALSE(first.calibration->has_surfaces);

    goal.balance_settings = {.metric = multiplexing::Metric::daly, .wants_surfaces = true};
    const engine::State plotted = viewer.load(goal).state;
    EXPECT_TRUE(plotted.balance.calibration->has_surfaces);
    EXPECT_NEAR(share_of(plotted.balance), 0, 1e-9);
}

TEST(Calibrate, LooksAtGroundThatHasHeightsHoweverLittleThereIs) {
    const testing::TemporaryFolder folder;
    const auto outside_lake = [](double x, double y) { return std::hypot(x - 100, y - 100) > 90; };
    const Plane shore =
        testing::plane_of(200, [&](int x, int y) { return outside_lake(x, y) ? 500.0 + x : NAN; });
    const auto file =
        DatasetFile::open(testing::bake(folder, {testing::textured_imagery(200), shore}));
    const terrain::Site site(std::make_shared<dataset::Manifest>(file.manifest()));
    const geo::LatticePoint subject = typical_ground(file, site, 1).value();
    EXPECT_TRUE(outside_lake(subject.u, subject.v)) << subject.u << ", " << subject.v;
}

TEST(Calibrate, RefusesWhatIsNoFileToChange) {
    const testing::TemporaryFolder folder;
    EXPECT_THROW(calibrate_file(folder / "absent.overfly"), Error);
    EXPECT_FALSE(std::filesystem::exists(folder / "absent.overfly"));
    EXPECT_THAT(
        testing::run({testing::program("overfly"), "overfly://127.0.0.1:1/a", "--calibrate"}).err,
        HasSubstr("changes a file"));
}

}  // namespace
}  // namespace overfly::calibrate
