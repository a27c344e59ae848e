#pragma once

#include <array>
#include <vector>

#include "common/base/bytes.hpp"
#include "common/base/raster.hpp"
#include "common/base/wavelet_kind.hpp"

namespace overfly::jpeg2000 {

/// A 512² tile's chunks by band, then layer. Band 0 is resolutions 0 to 3, and bands 1 and 2 are
/// resolutions 4 and 5. A band may hold any number of its first layers, or none.
using ChunkSet = std::array<std::vector<ByteSpan>, 3>;

/// A standard codestream that holds these chunks, with an empty packet for each one missing.
Bytes assemble(ByteSpan main_header, const ChunkSet& chunks);

/// Decodes to (512 >> reduce)² samples: three planes of red, green and blue, or one of height
/// steps. Values are not clipped, and lossy ones are not rounded, so that a forward transform
/// recovers the subbands, even when band 0 is missing. Safe on untrusted input: it checks that the
/// main header describes a 512² tile of `plane_count` planes before OpenJPEG sees it. Throws Error.
std::vector<Plane> decode(ByteSpan main_header, const ChunkSet& chunks, int plane_count,
                          int reduce);

}  // namespace overfly::jpeg2000
