#pragma once

#include <vector>

#include "bench/harness/benchmark.hpp"

namespace overfly::bench {

std::vector<Benchmark> bake_suite();

}  // namespace overfly::bench
