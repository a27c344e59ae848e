overfly_tests(calibrate LINK overfly::test_scenery overfly::calibrate overfly::engine RUNS overfly overfly-data)
