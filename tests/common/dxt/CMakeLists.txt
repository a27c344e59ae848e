overfly_tests(dxt LINK overfly::dxt overfly::bench_dxt overfly::picture glm::glm)
