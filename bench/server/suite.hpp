#pragma once

#include <vector>

#include "bench/harness/benchmark.hpp"

namespace overfly::bench {

std::vector<Benchmark> server_suite();

}  // namespace overfly::bench
