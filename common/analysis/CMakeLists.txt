overfly_library(analysis PUBLIC overfly::geo overfly::region PRIVATE overfly::text PkgConfig::proj)
