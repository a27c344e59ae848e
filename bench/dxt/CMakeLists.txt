find_library(squish_library squish REQUIRED)
overfly_library(bench_dxt
  PUBLIC overfly::bench_harness overfly::dxt
  PRIVATE overfly::picture PkgConfig::stb ${squish_library})
