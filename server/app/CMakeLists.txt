pkg_check_modules(toml REQUIRED IMPORTED_TARGET tomlplusplus)
overfly_library(server_app PUBLIC overfly::server_core PRIVATE overfly::text PkgConfig::toml)
overfly_program(overfly-server overfly::server_app overfly::server_http CLI11::CLI11 spdlog::spdlog)
