overfly_tests(sample LINK overfly::sample TBB::tbb)
