overfly_library(codebook_gpu PUBLIC overfly::codebook overfly::gl overfly::terrain)
