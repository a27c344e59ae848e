find_package(glfw3 REQUIRED)
overfly_library(app
  PUBLIC overfly::hud
  PRIVATE overfly::picture overfly::protocol overfly::text CLI11::CLI11 glfw nlohmann_json::nlohmann_json)
overfly_program(overfly overfly::app overfly::calibrate)
