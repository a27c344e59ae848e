#pragma once

#include "bench/harness/benchmark.hpp"

namespace overfly::bench {

std::vector<Benchmark> layers_suite();

}  // namespace overfly::bench
