overfly_tests(calibrate LINK overfly::calibrate overfly::engine RUNS overfly overfly-data)
