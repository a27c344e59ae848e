overfly_tests(protocol LINK overfly::protocol)
