#pragma once

#include <optional>

#include "baker/dxt_tool/files.hpp"

// The commands of overfly-dxt. Each prints its result to standard output, or throws Error.
namespace overfly::dxt_tool {

struct EncodeSettings {
    dxt::EncodeOptions options;
    /// Takes the place of the options' format. Without it, the picture's alpha decides.
    std::optional<dxt::Format> format;
    dxt::Mipmaps mipmaps = dxt::Mipmaps::none;
};

void encode_file(const Path& input, const Path& output, const EncodeSettings& settings);

void decode_file(const Path& input, const Path& output, int level);

void compare_files(const Path& first, const Path& second);

/// Encodes a picture with every method, and writes no file.
void compare_methods(const Path& input, const EncodeSettings& settings);

}  // namespace overfly::dxt_tool
