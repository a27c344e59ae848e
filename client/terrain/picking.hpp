#pragma once

#include <functional>
#include <optional>

#include "client/terrain/site.hpp"

namespace overfly::terrain {

/// The nearest point of the data to the one below a place.
geo::LatticePoint point_below(const Site& site, const geo::Place& place);

/// Whether there may be ground straight below a place.
bool over_data(const Site& site, const geo::Place& place);

/// Where a point of the grid lies, at height 0.
geo::Place place_of(const Site& site, geo::LatticePoint point);

/// The ground in the middle of the picture, or, if there is none, below the camera.
geo::LatticePoint focus_of(const Site& site,
                           const std::function<double(geo::LatticePoint)>& height_m,
                           const camera::View& view);

}  // namespace overfly::terrain
