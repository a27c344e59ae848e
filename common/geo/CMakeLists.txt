overfly_library(geo PUBLIC overfly::dataset glm::glm PRIVATE PkgConfig::proj)
