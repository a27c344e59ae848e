#pragma once

#include "bench/harness/benchmark.hpp"

namespace overfly::bench {

std::vector<Benchmark> codebook_suite();

}  // namespace overfly::bench
