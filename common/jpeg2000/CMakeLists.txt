overfly_library(jpeg2000 PUBLIC overfly::base PRIVATE PkgConfig::openjpeg)
