overfly_library(calibrate PUBLIC overfly::multiplexing PRIVATE overfly::render)
