#pragma once

#include <string>
#include <vector>

namespace overfly::baker {

struct RasterName {
    std::string name;        ///< For the user.
    std::string source;      ///< For GDAL.
    std::string file;        ///< What holds it: itself, or an archive.
    bool in_folder = false;  ///< Found in a folder or an archive, and not named by the user.
    std::string unpacked;    ///< The source that its world file and its .prj are named after.
};

/// The rasters behind file names, folders, archives and URLs, in a fixed order. Throws Error for a
/// name that holds none.
std::vector<RasterName> find_rasters(const std::vector<std::string>& names);

}  // namespace overfly::baker
