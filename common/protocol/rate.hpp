#pragma once

#include <cstdint>
#include <string_view>

namespace overfly::protocol {

/// Bytes a second, from spellings such as 1Mbit, 1Mbit/s, 500kbps, 250kB/s, 2M and 125000. With no
/// unit the number counts bytes; "b" is a bit and "B" a byte. Throws Error.
double parse_rate(std::string_view text);

/// Bytes, from spellings such as 50000, 50k, 50kB and 2MiB. A "k" is 1000 and a "Ki" 1024.
/// Throws Error.
std::uint64_t parse_size(std::string_view text);

}  // namespace overfly::protocol
