overfly_tests(link LINK overfly::link overfly::test_network)
