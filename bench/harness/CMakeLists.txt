overfly_library(bench_harness PUBLIC overfly::test_support)
