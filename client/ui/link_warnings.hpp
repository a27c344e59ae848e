#pragma once

#include <string>
#include <vector>

#include "client/link/link.hpp"

namespace overfly::ui {

/// What the user should know about a link that works all the same.
inline std::vector<std::string> warnings_of(const link::Status& link) {
    std::vector<std::string> warnings;
    if (!link.cache_failure.empty())
        warnings.push_back("the disk cache is not in use: " + link.cache_failure);
    if (link.token_in_the_clear)
        warnings.emplace_back(
            "the token travels unencrypted. Use overflys:// if the server has TLS");
    return warnings;
}

}  // namespace overfly::ui
