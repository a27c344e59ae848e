find_package(glfw3 REQUIRED)
pkg_check_modules(imgui REQUIRED IMPORTED_TARGET imgui)
pkg_check_modules(lettering REQUIRED IMPORTED_TARGET fontconfig fribidi)
overfly_library(ui
  PUBLIC overfly::engine overfly::render
  PRIVATE PkgConfig::imgui PkgConfig::lettering glfw ${CMAKE_DL_LIBS})
overfly_subfolders()
