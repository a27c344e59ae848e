#pragma once

#include "bench/harness/benchmark.hpp"

namespace overfly::bench {

/// The DXT encoders' quality and speed, beside stb_dxt and libsquish.
std::vector<Benchmark> dxt_suite();

}  // namespace overfly::bench
