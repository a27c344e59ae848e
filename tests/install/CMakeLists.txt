# Only a plain release is fit to be packed, and shares the compiler cache with the test's clone.
if(OVERFLY_SANITIZE OR NOT CMAKE_BUILD_TYPE STREQUAL "Release")
  return()
endif()

overfly_tests(install LINK overfly::picture RUNS overfly_installables)
target_compile_definitions(install_tests PRIVATE
  "BUILD_FOLDER=\"${PROJECT_BINARY_DIR}\"" "CCACHE_FOLDER=\"${OVERFLY_CCACHE_DIR}\"")
