find_package(glfw3 REQUIRED)
pkg_check_modules(toml REQUIRED IMPORTED_TARGET tomlplusplus)
overfly_library(app
  PUBLIC overfly::hud
  PRIVATE overfly::net overfly::picture overfly::protocol overfly::text
    CLI11::CLI11 glfw nlohmann_json::nlohmann_json PkgConfig::toml)
overfly_program(overfly overfly::app overfly::calibrate)
