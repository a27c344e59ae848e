overfly_library(tools PUBLIC overfly::desktop overfly::film overfly::queries overfly::tracks overfly::ui
                PRIVATE overfly::text PkgConfig::imgui)
