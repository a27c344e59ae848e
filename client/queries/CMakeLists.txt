overfly_library(queries
  PUBLIC overfly::analysis overfly::engine overfly::navigation
  PRIVATE overfly::text nlohmann_json::nlohmann_json)
