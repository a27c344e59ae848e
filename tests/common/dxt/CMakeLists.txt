overfly_tests(dxt LINK overfly::dxt overfly::bench_dxt overfly::gl overfly::picture glm::glm)
