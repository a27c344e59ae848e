#include "bench/programs/suite.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "testing/scenery/ground.hpp"

namespace overfly::bench {
namespace {

using testing::Arguments;
using testing::Outcome;
using testing::program;
using testing::run_checked;
using testing::TemporaryFolder;

void measure_calibration() {
    const TemporaryFolder folder;
    const Table costs("Calibrating", {"dataset", "CPU s", "report"});
    for (const std::string place : {"ossau", "st_antoenien"}) {
        Outcome outcome = run_checked(
            {program("overfly"), testing::bake_real(folder / place, place), "--calibrate"});
        std::ranges::replace(outcome.out, '\n', ' ');
        costs.row({place, fmt::format("{:.0f}", outcome.cpu_s),
                   outcome.out.substr(outcome.out.find(": ") + 2)});
    }
}

void measure_sample() {
    const TemporaryFolder folder;
    const Table table("overfly-data sample, with its bake", {"codebooks", "CPU s", "peak MB"});
    for (const bool codebooks : {true, false}) {
        Arguments line{program("overfly-data"), "sample", "--force", "-o", folder / "out"};
        if (!codebooks) line.emplace_back("--no-codebooks");
        const Outcome outcome = run_checked(line);
        table.row({codebooks ? "yes" : "no", fmt::format("{:.0f}", outcome.cpu_s),
                   fmt::format("{:.0f}", outcome.peak_memory_mb)});
    }
}

}  // namespace

std::vector<Benchmark> programs_suite() {
    return {{"calibration", "What calibrating costs", measure_calibration},
            {"sample", "The time and memory that the sample takes", measure_sample}};
}

}  // namespace overfly::bench
