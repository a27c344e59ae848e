overfly_library(dxt_tool PUBLIC overfly::dxt overfly::picture)
overfly_program(overfly-dxt overfly::dxt_tool CLI11::CLI11 TBB::tbb)
