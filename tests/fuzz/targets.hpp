#pragma once

#include <string_view>
#include <vector>

#include "common/base/bytes.hpp"

namespace overfly::fuzz {

/// A parser under test. It may accept an input or throw Error; anything else is a fault.
struct Target {
    std::string_view name;
    /// Also checks what is promised of the result, and throws std::logic_error if that is broken.
    void (*parse)(ByteSpan input);
    /// Inputs that it accepts.
    std::vector<Bytes> (*seeds)();

    /// False if the input was refused with an Error.
    bool accepts(ByteSpan input) const;
};

std::vector<Target> wire_targets();
std::vector<Target> format_targets();
std::vector<Target> codebook_targets();
std::vector<Target> text_targets();
std::vector<Target> all_targets();

/// Throws std::logic_error unless `promise` holds.
void require(bool promise, const char* what);

}  // namespace overfly::fuzz
