# Shared by the tests and the benchmarks.
overfly_library(test_network PUBLIC overfly::test_support overfly::net overfly::protocol)
add_dependencies(overfly_test_network overfly-server)
