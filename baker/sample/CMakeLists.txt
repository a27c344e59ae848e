overfly_library(sample PUBLIC overfly::base glm::glm PRIVATE TBB::tbb)
