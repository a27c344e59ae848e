#pragma once

#include <string>

#include "common/dxt/texture.hpp"

namespace overfly::dxt {

/// Whether the bytes start as a DDS file does.
bool is_dds(ByteSpan file);

/// A DDS file with the classic header, which every reader knows.
Bytes write_dds(const Texture& texture);
/// That header alone. The levels follow it as they are.
Bytes dds_header(const Texture& texture);

/// Reads a 2D texture in DXT1 or DXT5, under the classic or the DX10 header. A file does not tell
/// whether its DXT1 is opaque, so that comes back as Format::dxt1_alpha, as in Direct3D.
/// Safe on untrusted input: throws an Error that starts with `name`, and never allocates more than
/// the file holds.
Texture read_dds(ByteSpan file, const std::string& name);

}  // namespace overfly::dxt
