#pragma once

#include <span>
#include <string>

#include "common/analysis/volume.hpp"

namespace overfly::analysis {

struct NamedVolume {
    std::string name;
    Volume volume;
};

/// In square metres and cubic metres or, with `us_units`, square feet and cubic yards. The header
/// says which. The sums of an area with no heights are left empty.
std::string volumes_csv(std::span<const NamedVolume> volumes, bool us_units = false);

}  // namespace overfly::analysis
