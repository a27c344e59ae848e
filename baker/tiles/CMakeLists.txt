overfly_library(tiles PUBLIC overfly::dataset overfly::jpeg2000 PRIVATE overfly::wavelet)
