overfly_library(picture PUBLIC overfly::base PRIVATE PkgConfig::stb)
