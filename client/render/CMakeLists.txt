pkg_check_modules(erfa REQUIRED IMPORTED_TARGET erfa)
overfly_library(render
  PUBLIC overfly::codebook_gpu overfly::gl overfly::terrain overfly::tracks
  PRIVATE PkgConfig::erfa)
