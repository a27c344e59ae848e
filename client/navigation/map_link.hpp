#pragma once

#include <string>
#include <string_view>

namespace overfly::navigation {

/// Whether a text, in lower case, is a geo: URI or a web address.
bool is_link(std::string_view text);

/// The part of such a text that names a place, as in "46.96,9.81": the pin if there is one, or else
/// the middle of the map. Throws Error if there is none.
std::string place_in_link(std::string_view link);

}  // namespace overfly::navigation
