overfly_tests(stream LINK overfly::test_network overfly::test_scenery RUNS overfly-data overfly-server)
