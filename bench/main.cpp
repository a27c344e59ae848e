#include <algorithm>
#include <exception>
#include <string_view>

#include "bench/bake/suite.hpp"
#include "bench/codebook/suite.hpp"
#include "bench/dxt/suite.hpp"
#include "bench/harness/benchmark.hpp"
#include "bench/programs/suite.hpp"
#include "bench/rendering/suite.hpp"
#include "bench/server/suite.hpp"
#include "bench/viewer/suite.hpp"
#include "common/base/clock.hpp"
#include "common/base/error.hpp"
#include "common/base/version.hpp"

namespace overfly::bench {
namespace {

std::vector<Benchmark> all_benchmarks() {
    std::vector<Benchmark> all;
    for (const auto suite : {bake_suite, viewer_suite, rendering_suite, dxt_suite, codebook_suite,
                             programs_suite, server_suite}) {
        std::ranges::move(suite(), std::back_inserter(all));
    }
    return all;
}

void print_help(const std::vector<Benchmark>& all) {
    fmt::print(
        "Measures Overfly's published figures, each beside its peer's, and prints Markdown.\n"
        "Real data comes from $OVERFLY_DATA, or ../shared/data beside the checkout.\n\n"
        "Usage: overfly-bench NAME... | all\n\n");
    for (const Benchmark& each : all) fmt::print("  {:<18}{}\n", each.name, each.description);
    fmt::print("\nExample:\n  overfly-bench bake dxt > figures.md\n");
}

/// One that fails does not cost the results of the others.
void run_each(const std::vector<Benchmark>& chosen) {
    std::string failed;
    for (const Benchmark& benchmark : chosen) {
        fmt::print("\n## {}\n", benchmark.name);
        const double start_s = now_s();
        try {
            benchmark.run();
            fmt::print("\nIt took {:.0f} s.\n", now_s() - start_s);
        } catch (const std::exception& error) {
            fmt::print("\nFAILED: {}\n", error.what());
            failed += fmt::format("\n  {}: {}", benchmark.name, error.what());
        }
        std::fflush(stdout);
    }
    if (!failed.empty()) throw Error("not every benchmark ran:{}", failed);
}

void run(const std::vector<std::string_view>& names) {
    const std::vector<Benchmark> all = all_benchmarks();
    if (names.empty() || names[0] == "--help" || names[0] == "-h") return print_help(all);
    if (names[0] == "--version") return fmt::print("overfly-bench {}\n", version());

    std::vector<Benchmark> chosen;
    for (const std::string_view name : names) {
        const std::size_t before = chosen.size();
        std::ranges::copy_if(all, std::back_inserter(chosen), [&](const Benchmark& each) {
            return name == "all" || name == each.name;
        });
        if (chosen.size() == before) throw Error("no benchmark is called {}; see --help", name);
    }
    run_each(chosen);
}

}  // namespace
}  // namespace overfly::bench

int main(int argc, char** argv) {
    try {
        overfly::bench::run({argv + 1, argv + argc});
        return 0;
    } catch (const std::exception& error) {
        std::fprintf(stderr, "overfly-bench: %s\n", error.what());
        return 1;
    }
}
