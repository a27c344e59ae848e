overfly_tests(terrain LINK overfly::test_scenery RUNS overfly-data)
