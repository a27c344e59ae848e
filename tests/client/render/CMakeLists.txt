overfly_tests(render LINK overfly::test_scenery RUNS overfly overfly-data)
