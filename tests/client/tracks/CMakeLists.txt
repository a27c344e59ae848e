overfly_tests(tracks LINK overfly::test_scenery overfly::tracks RUNS overfly-data)
