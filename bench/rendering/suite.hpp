#pragma once

#include "bench/harness/benchmark.hpp"

namespace overfly::bench {

std::vector<Benchmark> rendering_suite();

}  // namespace overfly::bench
