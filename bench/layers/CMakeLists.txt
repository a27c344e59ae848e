overfly_library(bench_layers
  PUBLIC overfly::bench_harness
  PRIVATE overfly::bench_viewer overfly::test_scenery)
