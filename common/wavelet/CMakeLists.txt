overfly_library(wavelet PUBLIC overfly::base PRIVATE PkgConfig::highway)
