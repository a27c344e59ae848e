#pragma once

#include <vector>

#include "common/base/bytes.hpp"

namespace overfly::jpeg2000 {

/// The packets of a codestream of one tile-part, cut by the lengths in its PLT marker segments.
/// They point into `codestream`. Safe on untrusted input; throws Error.
std::vector<ByteSpan> packets_of(ByteSpan codestream);

}  // namespace overfly::jpeg2000
