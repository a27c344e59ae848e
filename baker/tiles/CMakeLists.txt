overfly_library(tiles PUBLIC overfly::codebook_encoder overfly::dataset overfly::jpeg2000
                PRIVATE overfly::wavelet)
