find_package(nanoflann REQUIRED)
overfly_library(codebook_encoder PUBLIC overfly::codebook
                PRIVATE overfly::dxt overfly::wavelet nanoflann::nanoflann TBB::tbb)
target_compile_options(overfly_codebook_encoder PRIVATE $<$<CONFIG:Release>:-O3>)
