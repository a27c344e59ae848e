overfly_tests(fuzz_replay LINK overfly::fuzz_targets)
