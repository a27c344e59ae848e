#pragma once

#include "client/terrain/coefficients.hpp"

namespace overfly::terrain {

/// Gives back part of the colour that quantising took from one level of 9/7 imagery.
///
/// Brightness keeps its detail for several layers before colour gets any, although the two change
/// together: a red roof on grass is both lighter and redder. Where a coefficient of colour has not
/// arrived, it follows that of brightness, in the ratio that the level's low-pass band shows
/// nearby. Brightness, and every coefficient that has arrived, stay as they are.
///
/// The three planes must hold that level's details and its low-pass band.
void restore_colour_detail(std::vector<PlaneCoefficients>& planes, int level);

}  // namespace overfly::terrain
