find_package(JPEG REQUIRED)
pkg_check_modules(webp REQUIRED IMPORTED_TARGET libwebp)
overfly_library(bench_viewer
  PUBLIC overfly::bench_harness
  PRIVATE overfly::jpeg2000 overfly::test_network overfly::test_scenery JPEG::JPEG PkgConfig::webp)
