overfly_library(calibrate
  PUBLIC overfly::dataset overfly::multiplexing overfly::render overfly::terrain)
