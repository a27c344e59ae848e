#include "client/engine/balance.hpp"

#include <algorithm>

#include <glm/geometric.hpp>

namespace overfly::engine {
namespace {

/// The sun's share of the default light on level ground.
constexpr double sun_share = 0.65;
constexpr std::size_t max_probes = 37;

}  // namespace

multiplexing::Gains gains_of(double skylight, double sunlight) {
    // A pixel's value is the root of its light. So it grows as the root of all the light, and the
    // part of it that follows the slope as the sunlight over that root.
    const double ambient = std::sqrt(std::max(std::lerp(skylight, sunlight, sun_share), 1e-6));
    return {ambient, sunlight / ambient};
}

Balance balance_of(std::shared_ptr<const multiplexing::Calibration> calibration,
                   const BalanceSettings& balance_settings, const terrain::ViewContext& context) {
    if (!calibration) return {};
    const terrain::Site& site = context.site;
    const geo::LatticePoint centre = site.bounds().centre();
    const double metres_per_footprint = site.pixel_m(centre) * context.view.lens().focal_px();
    const std::size_t count = std::clamp<std::size_t>(context.samples.size(), 1, max_probes);
    multiplexing::Blend blend(calibration->viewpoints.size());
    for (std::size_t probe = 0; probe < count; ++probe) {
        const geo::LatticePoint point =
            context.samples.empty()
                ? centre
                : context.samples[(2 * probe + 1) * context.samples.size() / (2 * count)].point;
        const glm::dvec3 ground =
            site.placement().position(point, context.surroundings.height_m(point));
        const glm::dvec3 sight =
            (context.view.eye() - ground) * site.world().axes(site.world().place(ground));
        const multiplexing::Blend own =
            calibration->blend(sight, glm::length(sight) / metres_per_footprint);
        for (std::size_t i = 0; i < blend.size(); ++i)
            blend[i] += own[i] / static_cast<double>(count);
    }
    const multiplexing::Criterion criterion{balance_settings.metric, context.settings.lit,
                                            balance_settings.gains};
    return {std::move(calibration), criterion, std::move(blend)};
}

stream::Demand estimate_demand_with(const Balance& balance, const terrain::ViewContext& context) {
    stream::Demand demand = terrain::estimate_demand(context);
    if (balance.calibration)
        demand.heights_share = balance.calibration->share(balance.blend, balance.criterion);
    return demand;
}

stream::Spent held_bytes(const stream::Demand& demand, const stream::TileSet& tiles) {
    stream::Spent bytes{};
    for (const stream::Need& need : demand.needs) {
        const stream::Tile* tile = need.prefetch ? nullptr : stream::find(tiles, need.key);
        for (int band = 0; tile && band < dataset::band_count; ++band) {
            for (int layer = need.draws(band) ? tile->layers(band) : 0; layer-- > 0;)
                bytes[stream::kind_index(need.key.kind)] += tile->header->chunks[band][layer].bytes;
        }
        for (int level = need.codebook_level;
             tile && tile->codebook && level < codebook::level_count; ++level) {
            const codebook::LevelInfo& info = tile->codebook->table[level];
            const stream::CodebookLevel& held = tile->codebook->levels[level];
            bytes[stream::kind_index(need.key.kind)] +=
                (held.picture ? info.picture.wire_bytes : 0) +
                (held.errors && need.corrected ? info.error_map.wire_bytes : 0);
        }
    }
    return bytes;
}

}  // namespace overfly::engine
