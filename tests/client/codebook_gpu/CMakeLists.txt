overfly_tests(codebook_gpu LINK overfly::codebook_gpu)
