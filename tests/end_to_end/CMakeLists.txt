overfly_tests(end_to_end
  LINK overfly::test_network overfly::test_scenery
  RUNS overfly overfly-data overfly-server)
