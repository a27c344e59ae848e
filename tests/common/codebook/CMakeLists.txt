overfly_tests(codebook LINK overfly::codebook)
