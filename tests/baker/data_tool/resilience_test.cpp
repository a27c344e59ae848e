#include <csignal>
#include <set>

#include "baker/pyramid/output.hpp"
#include "tests/baker/data_tool/workbench.hpp"

namespace overfly::baker {
namespace {

namespace fs = std::filesystem;

/// A strip of heights three tiers deep, and ways to spoil a command that writes `out`.
class Resilience : public Workbench {
protected:
    static TestRaster strip(int width, int seed) {
        return TestRaster::heights(
            width, 6, [=](int x, int y) { return (x * 37 + y * 11 + seed) % 101 * 0.37; });
    }

    static testing::Environment with_fault(const std::string& fault, int at = 0) {
        return {"LD_PRELOAD=" WRITE_FAULTS_LIBRARY, "ASAN_OPTIONS=verify_asan_link_order=0",
                "FAULT=" + fault, "FAULT_AT=" + std::to_string(at)};
    }

    std::set<fs::path> listing() const { return {fs::directory_iterator(folder.path()), {}}; }

    /// Spoils `command` at calls all through its run. Each time, `out` must be the earlier dataset
    /// or the new one, and the same command must finish the job. Returns how often it resumed.
    int spoil_everywhere(const Arguments& command, int point_count) {
        const std::string earlier = testing::read_file(out);
        const std::uint64_t before = generation();
        const std::string counted = run(command, with_fault("count")).err;
        const int call_count = std::stoi(counted.substr(counted.find("calls: ") + 7));
        const std::uint64_t after = generation();
        EXPECT_NE(before, after);
        const std::set<fs::path> tidy = listing();

        std::set<int> points{1, 2};
        for (int i = 1; i <= point_count; ++i) points.insert(call_count * i / point_count);
        for (int back = 1; back <= 8; ++back) points.insert(call_count - back);
        int resumed = 0;
        int round = 0;
        for (const int at : points) {
            const std::string fault = std::array{"kill", "full", "kill", "once"}[round++ % 4];
            SCOPED_TRACE(fault + " at " + std::to_string(at));
            testing::write_file(out, earlier);
            const Outcome spoiled = run(command, with_fault(fault, at));
            if (fault == "kill") {
                EXPECT_EQ(spoiled.exit_code, 128 + SIGKILL);
            } else if (spoiled.exit_code != 0) {
                EXPECT_THAT(spoiled.err,
                            ::testing::ContainsRegex("overfly-data: .*(disk is full|No space)"));
            }
            dataset::DatasetFile::open(out).check_structure();
            EXPECT_THAT(generation(),
                        ::testing::AnyOf(spoiled.exit_code == 0 ? after : before, after));
            resumed += succeed(command).find("Resuming") != std::string::npos ? 1 : 0;
            EXPECT_EQ(generation(), after);
            EXPECT_EQ(listing(), tidy);
        }
        succeed({"verify", out});
        return resumed;
    }

    std::vector<std::string> bake_shards(const Arguments& input, int count,
                                         const std::string& prefix = "part") {
        std::vector<std::string> shards;
        for (int index = 0; index < count; ++index) {
            shards.push_back(folder / (prefix + std::to_string(index)));
            succeed(Arguments{"bake", "-o", shards.back(), "--shard",
                              std::to_string(index) + "/" + std::to_string(count)} +
                    input);
        }
        return shards;
    }

    std::string small = write("small.tif", strip(600, 0));
    std::string large = write("large.tif", strip(8800, 1));
    Arguments rebake{"bake", "--force", "--threads", "1", "-o", out, "--dem", large};
};

TEST_F(Resilience, ABakeThatIsKilledOrOutOfSpaceLosesNothingAndResumes) {
    bake({"--dem", small});
    EXPECT_GE(spoil_everywhere(rebake, 16), 8);
}

TEST_F(Resilience, CodebooksResumeToo) {
    bake({"--dem", small});
    EXPECT_GE(spoil_everywhere({"bake", "--force", "--threads", "1", "-o", out, "--codebooks",
                                "--imagery", write("i.tif", TestRaster::photo(2300, 6))},
                               6),
              4);
}

TEST_F(Resilience, AnUpdateIsAllOrNothing) {
    bake({"--codebooks", "--imagery", write("old.tif", TestRaster::photo(600, 6))});
    const std::string photo =
        write("new.tif", TestRaster::photo(900, 6, 1).cropped({300, 0, 900, 6}));
    EXPECT_GE(
        spoil_everywhere({"update", out, "--threads", "1", "--imagery", photo, "--dem", small}, 14),
        4);
}

TEST_F(Resilience, AMergeResumesToo) {
    bake({"--dem", small});
    EXPECT_GE(spoil_everywhere(Arguments{"merge", "--force", "--threads", "1", "-o", out} +
                                   bake_shards({"--dem", large}, 2),
                               8),
              4);
}

TEST_F(Resilience, WorkOnOtherInputIsNotResumed) {
    succeed(rebake);
    const std::uint64_t expected = generation();
    write("large.tif", strip(8800, 2));
    ASSERT_NE(run(rebake, with_fault("kill", 200)).exit_code, 0);
    write("large.tif", strip(8800, 1));
    EXPECT_THAT(succeed(rebake), HasSubstr("Starting afresh"));
    EXPECT_EQ(generation(), expected);
}

TEST_F(Resilience, TwoBakesCannotWriteOneOutput) {
    const OutputLock other(out);
    EXPECT_THAT(refusal(rebake), HasSubstr("another overfly-data"));
}

TEST_F(Resilience, TheContentIsTheSameForAnyNumberOfThreadsOrShards) {
    const Arguments input{
        "--imagery", write("i.tif", TestRaster::photo(1300, 20)), "--dem",
        write("d.tif", strip(34'000, 3), {"-a_ullr", "499997", "5200000", "840000", "5199930"})};
    bake(input + Arguments{"--threads", "1"});
    const std::uint64_t expected = generation();
    bake(input + Arguments{"--threads", "5"});
    EXPECT_EQ(generation(), expected);
    // One shard is cut at tier 1, and four at tier 0, which leaves one with no imagery.
    for (const int count : {1, 4}) {
        Arguments shards = bake_shards(input, count);
        std::ranges::reverse(shards);
        succeed(Arguments{"merge", "--force", "-o", out} + shards);
        EXPECT_EQ(generation(), expected) << count;
    }
}

TEST_F(Resilience, MergeRefusesShardsThatAreMissingOrDoNotBelongTogether) {
    const Arguments ours = bake_shards({"--dem", small}, 2);
    const Arguments thirds = bake_shards({"--dem", small}, 3, "third");
    const Arguments titled = bake_shards({"--dem", small, "--title", "Other"}, 2, "titled");
    TestRaster edited = strip(600, 0);
    edited.bands[0].at(300, 3) += 1;
    const Arguments others = bake_shards({"--dem", write("small.tif", edited)}, 2, "other");
    const Arguments merge{"merge", "-o", out, ours[0]};
    EXPECT_THAT(refusal(merge), HasSubstr("shard 1/2 is missing"));
    EXPECT_THAT(refusal(merge + ours), HasSubstr("both shard 0/2"));
    for (const std::string& stranger : {thirds[1], titled[1], others[1]}) {
        EXPECT_THAT(refusal(merge + Arguments{stranger}), HasSubstr("do not belong together"));
    }
    EXPECT_THAT(refusal({"info", ours[0]}), HasSubstr("merge"));
    EXPECT_FALSE(fs::exists(out));
}

TEST_F(Resilience, SlurmGivesTheSingleBakesContentAndRunsAFailedShardAlone) {
    if (!fs::exists("/usr/sbin/slurmctld")) {
        ASSERT_EQ(std::getenv("CI"), nullptr) << "CI must have Slurm";
        GTEST_SKIP() << "Slurm is not installed";
    }
    const Arguments input{"--codebooks", "--imagery", write("i.tif", TestRaster::photo(1300, 6)),
                          "--dem",       large,       "--title",
                          "It's $HOME"};
    bake(input);
    const std::uint64_t expected = generation();
    out = folder / "on the cluster.overfly";
    const testing::TemporaryFolder home;
    testing::Process slurm(
        {testing::source_path("tests/baker/data_tool/local_slurm.sh"), home.path()});
    slurm.await_line("ready");
    const auto submit = [&] {
        return testing::run(Arguments{testing::source_path("packaging/slurm/overfly-slurm-bake"),
                                      "-n", "3", "-o", out, "--wait", "--"} +
                                input,
                            {"SLURM_CONF=" + home / "slurm.conf",
                             "OVERFLY_DATA_PROGRAM=" + testing::program("overfly-data")});
    };
    fs::create_directory(out + ".shards");
    {
        const OutputLock obstacle(out + ".shards/1-of-3.shard");
        EXPECT_NE(submit().exit_code, 0);
    }
    EXPECT_FALSE(fs::exists(out));
    const Outcome second = submit();
    slurm.signal(SIGTERM);
    slurm.wait();
    ASSERT_EQ(second.exit_code, 0) << second.err;
    EXPECT_THAT(second.err, HasSubstr("Submitted shards 1 as"));
    EXPECT_EQ(generation(), expected);
}

}  // namespace
}  // namespace overfly::baker
