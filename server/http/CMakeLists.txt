overfly_library(server_http PUBLIC overfly::server_core
  PRIVATE overfly::jpeg2000 Boost::headers nlohmann_json::nlohmann_json)
