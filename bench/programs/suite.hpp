#pragma once

#include "bench/harness/benchmark.hpp"

namespace overfly::bench {

/// What is measured by running a program as a user would, with no peer.
std::vector<Benchmark> programs_suite();

}  // namespace overfly::bench
