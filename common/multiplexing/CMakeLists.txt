pkg_check_modules(kissfft REQUIRED IMPORTED_TARGET kissfft-float)
overfly_library(multiplexing PUBLIC overfly::base glm::glm PRIVATE PkgConfig::kissfft)
