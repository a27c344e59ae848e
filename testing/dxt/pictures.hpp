#pragma once

#include <string>
#include <vector>

#include "common/base/raster.hpp"

namespace overfly::testing {

/// The PNG files of a folder of the real data, by name. Throws Error if there are none.
std::vector<Image> read_pictures(const std::string& folder);

/// As stb_image_write makes it: with 24 bits a pixel, or with 32 and masks. Throws Error.
void write_bmp(const std::string& path, const Image& image, bool with_alpha);

}  // namespace overfly::testing
