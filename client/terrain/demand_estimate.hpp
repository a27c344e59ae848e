#pragma once

#include <optional>

#include "client/stream/demand.hpp"
#include "client/terrain/selection.hpp"
#include "client/terrain/visible_ground.hpp"

namespace overfly::terrain {

/// All that a view's demand is estimated from.
struct ViewContext {
    const Site& site;
    const camera::View& view;
    const Settings& settings;
    const stream::TileSet& tiles;
    Surroundings surroundings;
    const std::vector<GroundSample>& samples;
    /// Multiplies the estimate of what an error in the heights does to the picture.
    float heights_factor = 1;
};

/// What the view needs of each tile, and what an error in each of its levels costs the picture.
stream::Demand estimate_demand(const ViewContext& context);

/// Adds what the same view needs with its imagery in another form.
void add_textures(stream::Demand& demand, const ViewContext& context, Textures textures);

/// Adds, as prefetching, what a view from `ahead` would need beyond that.
void add_prefetching(stream::Demand& demand, const ViewContext& context, const camera::View& ahead);

}  // namespace overfly::terrain
