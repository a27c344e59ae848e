#pragma once

#include <memory>
#include <vector>

#include "client/terrain/site.hpp"

namespace overfly::terrain {

using SharedManifest = std::shared_ptr<const dataset::Manifest>;

/// The same dataset with every height raised; for 0, the very same object.
SharedManifest raised(SharedManifest manifest, double offset_m);

/// The size on the ground of the dataset's finest samples, of either kind.
double finest_sample_m(const Site& site);

/// A manifest with no tiles, whose bounds and range of heights hold all of the datasets. Their one
/// mesh lies on its grid. That is the widest dataset's grid where it reaches the others, and a grid
/// of degrees where it does not. It has codebooks if any of them has. For one dataset, the result
/// is that dataset's own manifest. Either all have a coordinate system, or none. Throws Error.
SharedManifest common_grid(const std::vector<SharedManifest>& manifests);

}  // namespace overfly::terrain
