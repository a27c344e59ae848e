overfly_library(pyramid PUBLIC overfly::tiles PRIVATE TBB::tbb)
