overfly_tests(frozen
  LINK overfly::link overfly::multiplexing overfly::picture overfly::test_network
  RUNS overfly overfly-data)
