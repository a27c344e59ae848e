overfly_tests(layers
  LINK overfly::app overfly::test_network overfly::test_scenery
  RUNS overfly overfly-data overfly-server)
