overfly_library(bench_codebook PUBLIC overfly::bench_harness overfly::codebook_encoder
                PRIVATE overfly::dxt overfly::picture)
