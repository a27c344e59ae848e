overfly_tests(dxt_tool LINK overfly::dxt_tool overfly::picture overfly::test_dxt RUNS overfly-dxt)
