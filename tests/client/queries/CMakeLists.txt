overfly_tests(queries
  LINK overfly::app overfly::test_network overfly::test_scenery nlohmann_json::nlohmann_json
  RUNS overfly overfly-data overfly-server)
