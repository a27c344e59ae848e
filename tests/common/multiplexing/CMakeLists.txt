overfly_tests(multiplexing LINK overfly::multiplexing)
