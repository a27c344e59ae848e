find_package(GTest REQUIRED)
include(GoogleTest)
overfly_subfolders()
