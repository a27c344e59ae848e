overfly_library(hud PUBLIC overfly::film overfly::tracks overfly::ui PRIVATE PkgConfig::imgui)
