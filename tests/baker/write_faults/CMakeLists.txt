add_library(overfly_write_faults MODULE write_faults.cpp)
target_link_libraries(overfly_write_faults PRIVATE overfly_options ${CMAKE_DL_LIBS})
