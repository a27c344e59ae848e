overfly_tests(link LINK overfly::codebook overfly::link overfly::test_network)
