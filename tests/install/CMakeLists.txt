overfly_tests(install LINK overfly::picture RUNS overfly_installables)
target_compile_definitions(install_tests PRIVATE
  "BUILD_FOLDER=\"${PROJECT_BINARY_DIR}\"" "CCACHE_FOLDER=\"${OVERFLY_CCACHE_DIR}\"")
