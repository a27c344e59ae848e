overfly_library(stream PUBLIC overfly::dataset overfly::link)
