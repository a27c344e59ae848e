overfly_library(protocol PUBLIC overfly::dataset PRIVATE overfly::text)
