#pragma once

#include "common/codebook/level.hpp"

/// The entropy-coded form of parts and pages, for the file and the network. Reading gives back the
/// very bytes that go to the GPU. Every reader is safe on untrusted input: it throws Error, or
/// returns data with which neither decoder reads out of bounds.
namespace overfly::codebook {

Bytes write_level(const Level& level);
Level read_level(ByteSpan bytes);

/// `area` is that of the level which the map corrects.
Bytes write_error_map(const ErrorMap& map, const Rect& area);
ErrorMap read_error_map(ByteSpan bytes, const Rect& area);

/// No written page is longer.
constexpr std::size_t max_page_wire_bytes = page_bytes + 1;

/// A page is page_bytes of DXT1.
Bytes write_page(ByteSpan page);
Bytes read_page(ByteSpan bytes);

}  // namespace overfly::codebook
