overfly_library(engine PUBLIC overfly::terrain Threads::Threads)
