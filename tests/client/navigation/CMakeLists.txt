overfly_tests(navigation LINK overfly::film overfly::text)
