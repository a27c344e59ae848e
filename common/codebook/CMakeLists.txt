overfly_library(codebook PUBLIC overfly::base PRIVATE overfly::dxt PkgConfig::zstd)
