overfly_tests(dxt_tool LINK overfly::dxt_tool overfly::picture RUNS overfly-dxt)
