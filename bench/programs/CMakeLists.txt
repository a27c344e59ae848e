overfly_library(bench_programs PUBLIC overfly::bench_harness PRIVATE overfly::test_scenery)
