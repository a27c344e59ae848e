overfly_tests(codebook_encoder LINK overfly::bench_codebook overfly::picture)
