find_package(glfw3 REQUIRED)
pkg_check_modules(imgui REQUIRED IMPORTED_TARGET imgui)
overfly_library(ui PUBLIC overfly::engine overfly::render PRIVATE PkgConfig::imgui glfw ${CMAKE_DL_LIBS})
