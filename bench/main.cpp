#include <algorithm>
#include <cstdlib>
#include <exception>
#include <string_view>

#include "bench/bake/suite.hpp"
#include "bench/codebook/suite.hpp"
#include "bench/dxt/suite.hpp"
#include "bench/harness/benchmark.hpp"
#include "bench/layers/suite.hpp"
#include "bench/peers/suite.hpp"
#include "bench/programs/suite.hpp"
#include "bench/rendering/suite.hpp"
#include "bench/server/suite.hpp"
#include "bench/tls/suite.hpp"
#include "bench/viewer/suite.hpp"
#include "common/base/error.hpp"
#include "common/base/version.hpp"

namespace overfly::bench {
namespace {

std::vector<Benchmark> all_benchmarks() {
    std::vector<Benchmark> all;
    for (const auto suite : {bake_suite, viewer_suite, layers_suite, peers_suite, rendering_suite,
                             dxt_suite, codebook_suite, programs_suite, server_suite, tls_suite}) {
        std::ranges::move(suite(), std::back_inserter(all));
    }
    return all;
}

void print_help(const std::vector<Benchmark>& all) {
    fmt::print(
        "Measures Overfly's published figures, each beside its peer's, and prints Markdown.\n"
        "Real data comes from $OVERFLY_DATA, or ../shared/data beside the checkout.\n"
        "It exits with 1 if a benchmark cannot run, and else with 2 if a target is missed.\n\n"
        "Usage: overfly-bench NAME... | all\n\n");
    for (const Benchmark& each : all) fmt::print("  {:<18}{}\n", each.name, each.description);
    fmt::print("\nExample:\n  overfly-bench bake dxt > figures.md\n");
}

/// One that fails does not cost the results of the others.
Ending run_each(const std::vector<Benchmark>& chosen) {
    // The benchmarks share their bakes.
    const testing::TemporaryFolder datasets;
    setenv("OVERFLY_BENCH_DATASETS", datasets.path().c_str(), /*replace=*/0);
    Ending worst = Ending::met;
    std::string troubles;
    for (const Benchmark& benchmark : chosen) {
        const Ending ending = run_apart(benchmark);
        if (ending == Ending::met) continue;
        if (worst != Ending::failed) worst = ending;
        troubles += fmt::format("overfly-bench: {}: {}\n", benchmark.name,
                                ending == Ending::failed ? "could not run" : "missed a target");
    }
    std::fflush(stdout);
    fmt::print(stderr, "{}", troubles);
    return worst;
}

int run(const std::vector<std::string_view>& names) {
    const std::vector<Benchmark> all = all_benchmarks();
    if (names.empty() || names[0] == "--help" || names[0] == "-h") {
        print_help(all);
        return 0;
    }
    if (names[0] == "--version") {
        fmt::print("overfly-bench {}\n", version());
        return 0;
    }

    std::vector<Benchmark> chosen;
    for (const std::string_view name : names) {
        const std::size_t before = chosen.size();
        std::ranges::copy_if(all, std::back_inserter(chosen), [&](const Benchmark& each) {
            return name == "all" || name == each.name;
        });
        if (chosen.size() == before) throw Error("no benchmark is called {}; see --help", name);
    }
    return static_cast<int>(run_each(chosen));
}

}  // namespace
}  // namespace overfly::bench

int main(int argc, char** argv) {
    try {
        return overfly::bench::run({argv + 1, argv + argc});
    } catch (const std::exception& error) {
        std::fprintf(stderr, "overfly-bench: %s\n", error.what());
        return 1;
    }
}
