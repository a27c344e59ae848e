overfly_library(camera PUBLIC overfly::geo)
