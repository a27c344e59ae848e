#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "baker/input/inputs.hpp"

namespace overfly::baker {

struct Fingerprint {
    /// Of how each sheet is read, and of the files' sizes and bytes: all of them up to 256 MB, and
    /// an even sample beyond. It is the same for a copy of the input on another machine.
    std::uint64_t content = 0;
    /// Of the times when the files last changed.
    std::uint64_t times = 0;
};

/// Every file that the input is read from, each once.
std::vector<std::string> files_of(const Inputs& inputs);

Fingerprint fingerprint_of(const Inputs& inputs);

}  // namespace overfly::baker
