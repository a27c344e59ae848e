overfly_library(protocol PUBLIC overfly::dataset)
