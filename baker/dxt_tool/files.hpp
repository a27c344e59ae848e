#pragma once

#include <filesystem>

#include "common/dxt/texture.hpp"

namespace overfly::dxt_tool {

using Path = std::filesystem::path;

/// Reads a DDS file. Throws Error.
dxt::Texture read_texture(const Path& path);

/// Reads a PNG, JPEG, BMP or TGA file, or the top level of a DDS file, whatever its name says.
/// Throws Error.
Image read_image(const Path& path);

/// A file that appears whole or not at all: an older one stays as it is until it is committed.
class OutputFile {
public:
    /// Throws Error at once, before any long work, if `path` is `input` or cannot be written.
    OutputFile(const Path& path, const Path& input);
    OutputFile(const OutputFile&) = delete;
    OutputFile& operator=(const OutputFile&) = delete;
    ~OutputFile();

    /// Returns the size of the file.
    std::size_t commit_dds(const dxt::Texture& texture);
    void commit_png(const Image& image);

private:
    void move_into_place();

    Path path_;
    Path draft_;  ///< The same as `path_` for a device or a pipe, which cannot be replaced.
};

}  // namespace overfly::dxt_tool
