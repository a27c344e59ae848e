overfly_library(data_tool
  PUBLIC overfly::input overfly::pyramid
  PRIVATE overfly::sample TBB::tbb nlohmann_json::nlohmann_json)
overfly_program(overfly-data overfly::data_tool CLI11::CLI11 TBB::tbb)
