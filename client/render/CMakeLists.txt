overfly_library(render PUBLIC overfly::codebook_gpu overfly::gl overfly::terrain)
