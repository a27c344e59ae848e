#pragma once

#include "common/dxt/texture.hpp"
#include "common/picture/bmp_file.hpp"

namespace overfly::dxt_tool {

/// Gives what encoding the whole picture would, but reads and encodes a few rows at a time, so that
/// the pixels never leave the processor's cache. With no `format`, it takes the smallest that keeps
/// the alpha. Throws Error.
dxt::Texture encode_in_strips(const picture::BmpFile& file, dxt::EncodeOptions options,
                              std::optional<dxt::Format> format);

}  // namespace overfly::dxt_tool
