overfly_library(render PUBLIC overfly::gl overfly::terrain)
