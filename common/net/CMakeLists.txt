find_package(OpenSSL 3 REQUIRED)
overfly_library(net PUBLIC overfly::base Threads::Threads PRIVATE Boost::headers OpenSSL::SSL)
