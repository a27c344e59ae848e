#include "client/app/bake.hpp"
#include "client/app/commands.hpp"
#include "client/desktop/cache_fill.hpp"
#include "client/terrain/site.hpp"
#include "common/base/error.hpp"
#include "common/platform/terminal.hpp"

namespace overfly::app {
namespace {

/// An area's outline curves on the grid, so this many points a side are followed.
constexpr int outline_steps = 32;

struct MissedArea : Error {
    using Error::Error;
};

geo::LatticeRect on_lattice(const terrain::Site& site, std::array<double, 4> area) {
    auto& [west, south, east, north] = area;
    if (std::isinf(west)) return site.bounds();
    if (east < west && !site.world().flat()) east += 360;
    geo::LatticeRect bounds{HUGE_VAL, HUGE_VAL, -HUGE_VAL, -HUGE_VAL};
    for (int j = 0; j <= outline_steps; ++j) {
        for (int i = 0; i <= outline_steps; ++i) {
            const auto point =
                site.placement().lattice({std::lerp(west, east, 1.0 * i / outline_steps),
                                          std::lerp(south, north, 1.0 * j / outline_steps)});
            if (point) bounds = hull(bounds, {point->u, point->v, point->u, point->v});
        }
    }
    if (overlap(bounds, site.bounds()).empty()) {
        const geo::Place centre =
            site.world().place(site.placement().ground(site.bounds().centre()));
        throw MissedArea("--fill-cache: that area misses the dataset, which lies at {:.5f}, {:.5f}",
                         centre.east, centre.north);
    }
    return bounds;
}

desktop::FillCodebooks codebooks_for(terrain::Textures textures) {
    if (textures == terrain::Textures::jpeg2000) return desktop::FillCodebooks::none;
    return textures == terrain::Textures::codebook ? desktop::FillCodebooks::plain
                                                   : desktop::FillCodebooks::corrected;
}

/// Returns how many bytes it has received.
std::uint64_t fill_layer(const desktop::SourceOptions& source, const Options& options) {
    std::optional<dataset::Grid> grid;
    geo::LatticeRect area;
    const auto wanted = [&](const dataset::Manifest& manifest, const dataset::TileKey& key) {
        if (grid != manifest.grid) {
            grid = manifest.grid;
            area = on_lattice(terrain::Site(std::make_shared<dataset::Manifest>(manifest)),
                              *options.fill_area);
        }
        // Every view starts from all of the roots.
        const dataset::Pyramid& pyramid = *manifest.pyramid(key.kind);
        return key.tier + 1 == pyramid.tier_count ||
               !overlap(terrain::tile_area(pyramid, key), area).empty();
    };
    const platform::ProgressLine line;
    const auto report = [&](const desktop::FillProgress& progress) {
        line.show(fmt::format("{} of {} tiles so far", progress.tiles_done, progress.tiles_found));
    };
    const desktop::FillProgress done =
        desktop::fill_cache(source, wanted, report, options.tuning.shaping,
                            codebooks_for(options.tuning.terrain.textures));
    line.show("");
    fmt::print("{} tiles are in the cache: {:.1f} MB, of which {:.1f} MB were fetched now\n",
               done.tiles_done, static_cast<double>(done.tile_bytes) / 1e6,
               static_cast<double>(done.bytes_received) / 1e6);
    return done.bytes_received;
}

}  // namespace

void fill_cache(const Options& options) {
    const std::vector<navigation::LayerOrigin>& layers = options.destination.scene.layers;
    std::uint64_t left_bytes = options.link.max_bytes;
    std::optional<std::string> missed;
    bool has_filled = false;
    for (const navigation::LayerOrigin& layer : layers) {
        if (layers.size() > 1 && desktop::origin_of(layer.dataset).empty()) continue;
        desktop::SourceOptions source = source_of(layer, nullptr, options);
        source.max_bytes = left_bytes;
        try {
            const std::uint64_t bytes = fill_layer(source, options);
            if (left_bytes != UINT64_MAX) left_bytes -= std::min(bytes, left_bytes);
            has_filled = true;
        } catch (const MissedArea& error) {
            missed = error.what();
        }
    }
    if (!has_filled) throw Error("{}", missed.value_or("--fill-cache needs a layer on a server"));
}

}  // namespace overfly::app
