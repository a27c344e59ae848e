#pragma once

#include <filesystem>

#include "common/base/raster.hpp"

namespace overfly::picture {

/// Reads a PNG, JPEG, BMP or TGA file. Throws Error.
Image read_picture(const std::filesystem::path& path);

/// Writes RGB, or RGBA when any pixel is not opaque. Throws Error.
void write_png(const std::filesystem::path& path, const Image& image);

}  // namespace overfly::picture
