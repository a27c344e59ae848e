#include "client/terrain/common_grid.hpp"

#include <algorithm>

#include <glm/geometric.hpp>
#include <glm/matrix.hpp>

#include "client/terrain/picking.hpp"
#include "common/base/error.hpp"

namespace overfly::terrain {
namespace {

/// A map projection is trusted this far past its data.
constexpr double projection_reach_m = 300'000;
constexpr double polar_limit_deg = 88;
constexpr int outline_steps = 8;
constexpr double common_step_m = 0.01;
constexpr int pixels_per_degree = 16;

double ground_area_m2(const Site& site) {
    const geo::LatticeRect& bounds = site.bounds();
    return std::abs(glm::determinant(site.pixel_steps_m(bounds.centre()))) *
           (bounds.u1 - bounds.u0) * (bounds.v1 - bounds.v0);
}

/// Around all of the sites, on the lattice of `host`. Nothing if that does not reach them.
std::optional<geo::LatticeRect> hull_on(const Site& host, const std::vector<Site>& sites) {
    geo::LatticeRect all = host.bounds();
    for (const Site& site : sites) {
        for (int i = 0; &site != &host && i < (outline_steps + 1) * (outline_steps + 1); ++i) {
            const int row = i / (outline_steps + 1);
            const geo::Place place =
                place_of(site, site.bounds().at(1.0 * (i % (outline_steps + 1)) / outline_steps,
                                                1.0 * row / outline_steps));
            const std::optional<geo::LatticePoint> point = host.placement().lattice(place);
            if (!point) return std::nullopt;
            const double apart_m = glm::distance(
                host.world().position(place), host.placement().ground(host.bounds().clamp(*point)));
            if (!host.world().flat() && apart_m > projection_reach_m) return std::nullopt;
            all = hull(all, {point->u, point->v, point->u, point->v});
        }
    }
    const double reach_px = std::max({-all.u0, -all.v0, all.u1, all.v1});
    // A flat world has no other grid to turn to.
    if (reach_px > dataset::max_sample_index && !host.world().flat()) return std::nullopt;
    return all;
}

Rect pixels_around(const geo::LatticeRect& area) {
    const auto pixel = [](double edge) { return static_cast<int>(std::clamp(edge, -1e9, 1e9)); };
    return {pixel(std::floor(area.u0)), pixel(std::floor(area.v0)), pixel(std::ceil(area.u1) + 1),
            pixel(std::ceil(area.v1) + 1)};
}

dataset::Pyramid extent_only(const dataset::Pyramid& pyramid) {
    return {.spacing_shift = pyramid.spacing_shift, .extent = pyramid.extent};
}

/// With both pyramids, and no range of heights yet.
dataset::Manifest grid_around(const std::vector<Site>& sites) {
    const Site& widest = *std::ranges::max_element(sites, {}, ground_area_m2);
    const dataset::Manifest& own = widest.manifest();
    const std::optional<geo::LatticeRect> all = hull_on(widest, sites);
    if (!all) {
        constexpr double step = 1.0 / pixels_per_degree;
        const dataset::Pyramid earth{
            .extent = {0, 0, 360 * pixels_per_degree, 180 * pixels_per_degree}};
        return {.grid = {{-180, step, 0, 90, 0, -step}, "+proj=noop"},
                .imagery = earth,
                .heights = earth};
    }
    if (widest.wrap_px() > 0 || *all == widest.bounds()) {
        return {.grid = own.grid,
                .imagery = extent_only(own.imagery ? *own.imagery : *own.heights),
                .heights = extent_only(own.heights ? *own.heights : *own.imagery)};
    }
    const dataset::Pyramid around{.extent = pixels_around(*all)};
    return {.grid = own.grid, .imagery = around, .heights = around};
}

/// Near a pole, a grid of degrees would need countless slivers to draw a small dataset.
void require_room_at_poles(const Site& common, const std::vector<Site>& sites) {
    for (const Site& site : sites) {
        const geo::LatticePoint middle = site.bounds().centre();
        const geo::Place place = place_of(site, middle);
        if (site.world().flat() || std::abs(place.north) < polar_limit_deg ||
            site.bounds().longest_side() * site.pixel_m(middle) > projection_reach_m) {
            continue;
        }
        const glm::dmat2 steps_m = common.pixel_steps_m(point_below(common, place));
        if (site.manifest().grid == common.manifest().grid ||
            glm::length(steps_m[0]) > glm::length(steps_m[1]) / 10) {
            continue;
        }
        throw Error(
            "a small dataset within {}° of a pole stacks only on others in a polar projection",
            90 - polar_limit_deg);
    }
}

}  // namespace

SharedManifest raised(SharedManifest manifest, double offset_m) {
    if (offset_m == 0 || !manifest->heights) return manifest;
    auto moved = std::make_shared<dataset::Manifest>(*manifest);
    moved->heights->offset_m += offset_m;
    return moved;
}

double finest_sample_m(const Site& site) {
    const dataset::Manifest& manifest = site.manifest();
    const double pixel_m = site.pixel_m(site.bounds().centre());
    if (!manifest.heights) return pixel_m;
    return pixel_m *
           std::min(sample_spacing(*manifest.heights, 0), manifest.imagery ? 1 : HUGE_VAL);
}

SharedManifest common_grid(const std::vector<SharedManifest>& manifests) {
    if (manifests.size() == 1) return manifests.front();
    const std::vector<Site> sites(manifests.begin(), manifests.end());
    auto common = std::make_shared<dataset::Manifest>(grid_around(sites));
    require_room_at_poles(Site(common), sites);
    double lowest_m = HUGE_VAL;
    double highest_m = -HUGE_VAL;
    for (const Site& site : sites) {
        if (site.manifest().codebooks) common->codebooks.emplace();
        if (!site.manifest().heights) continue;
        lowest_m = std::min(lowest_m, site.lowest_m());
        highest_m = std::max(highest_m, site.highest_m());
    }
    if (lowest_m > highest_m) {
        common->heights.reset();
        return common;
    }
    common->heights->offset_m = lowest_m;
    common->heights->step_m = std::max(common_step_m, (highest_m - lowest_m) / 1e9);
    common->heights->range.high =
        static_cast<std::int32_t>(std::ceil((highest_m - lowest_m) / common->heights->step_m));
    return common;
}

}  // namespace overfly::terrain
