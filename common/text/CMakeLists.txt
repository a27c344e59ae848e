overfly_library(text PUBLIC overfly::base)
