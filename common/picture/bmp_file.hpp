#pragma once

#include <filesystem>
#include <optional>

#include "common/base/raster.hpp"

namespace overfly::picture {

/// An uncompressed BMP of 24 or 32 bits a pixel, which can be read a few rows at a time.
class BmpFile {
public:
    /// Nothing for any other file, or one that is cut short. Safe on untrusted input.
    static std::optional<BmpFile> open(const std::filesystem::path& path);

    int width() const { return width_; }
    int height() const { return height_; }
    /// False if every pixel is known to be opaque.
    bool has_alpha() const { return has_alpha_; }

    /// Rows count from the top. Several threads may read at once. Throws Error.
    Image read_rows(int first, int count) const;

private:
    std::size_t row_bytes() const;
    bool has_any_alpha_set() const;

    std::filesystem::path path_;
    std::uint32_t pixels_at_ = 0;
    int width_ = 0;
    int height_ = 0;
    int pixel_bytes_ = 3;
    bool bottom_up_ = true;
    bool has_alpha_ = false;
};

}  // namespace overfly::picture
