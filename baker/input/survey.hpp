#pragma once

#include <vector>

#include "baker/input/sheet.hpp"

namespace overfly::baker {

/// A fixed choice of valid stored numbers, for decisions that hold for a whole bake.
struct Survey {
    std::vector<std::vector<float>> numbers;  ///< For each sheet; empty for those left out.
    bool complete = true;                     ///< Whether every pixel was seen.
};

/// Looks only at the sheets that `wanted` accepts.
Survey survey(const std::vector<Sheet>& sheets, bool (*wanted)(const Sheet&));

/// Adds to the nodata of sheets deeper than a byte the customary markers, such as -9999, and one
/// stray low value, if they lie well outside the real numbers, and takes them out of the survey.
/// Returns those that it saw.
std::vector<float> guess_nodata(std::vector<Sheet>& sheets, Survey& found, bool negative_only);

}  // namespace overfly::baker
