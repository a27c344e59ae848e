cmake_minimum_required(VERSION 3.25)
project(overfly VERSION 0.1.0 LANGUAGES C CXX
        DESCRIPTION "Real-time terrain streaming")

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

include(cmake/toolchain.cmake)
include(cmake/dependencies.cmake)
include(cmake/targets.cmake)
option(BUILD_TESTING "Build the tests and the benchmarks" ON)
enable_testing()

add_subdirectory(common)
add_subdirectory(baker)
add_subdirectory(server)
add_subdirectory(client)
if(BUILD_TESTING)
  add_subdirectory(tests)
  add_subdirectory(bench)
endif()

include(cmake/sanitizers.cmake)
include(cmake/install.cmake)
include(cmake/packages.cmake)
