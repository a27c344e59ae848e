overfly_library(bench_bake PUBLIC overfly::bench_harness PRIVATE overfly::picture overfly::test_support)
add_dependencies(overfly_bench_bake overfly-data)
