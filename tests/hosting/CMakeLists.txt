overfly_tests(hosting LINK overfly::test_network RUNS overfly overfly-data)
