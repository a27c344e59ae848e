pkg_check_modules(pugixml REQUIRED IMPORTED_TARGET pugixml)
overfly_library(tracks
  PUBLIC overfly::terrain
  PRIVATE overfly::text nlohmann_json::nlohmann_json PkgConfig::proj PkgConfig::pugixml)
