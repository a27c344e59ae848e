overfly_library(stream PUBLIC overfly::codebook overfly::dataset overfly::link overfly::multiplexing)
