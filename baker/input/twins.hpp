#pragma once

#include "baker/input/georeferencing.hpp"

namespace overfly::baker {

/// A folder or an archive may hold several layers of one sheet, such as heights beside their
/// quality mask, of which a mosaic shows only the last. This notes each that is hidden so. With
/// `heights`, it throws Error if the two cannot both be the ground.
void check_twins(const SheetSet& set, bool heights, Notes& notes);

}  // namespace overfly::baker
