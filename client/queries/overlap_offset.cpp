#include "client/queries/overlap_offset.hpp"

#include <algorithm>

#include <glm/geometric.hpp>

#include "client/terrain/picking.hpp"
#include "common/base/error.hpp"

namespace overfly::queries {
namespace {

constexpr double overlap_samples = 256;
constexpr int overlap_steps = 16;

double median_of(std::vector<float>& values) {
    const auto middle = values.begin() + std::ssize(values) / 2;
    std::ranges::nth_element(values, middle);
    return *middle;
}

/// The coarsest level at which the rectangle has `overlap_samples` along its longer side.
int level_for(const dataset::Pyramid& heights, const geo::LatticeRect& rect) {
    const double samples = rect.longest_side() / terrain::sample_spacing(heights, 0);
    return std::clamp(static_cast<int>(std::log2(std::max(samples / overlap_samples, 1.0))), 0,
                      dataset::levels_per_tier * heights.tier_count - 1);
}

}  // namespace

geo::LatticeRect overlap_on(const terrain::Site& to, const terrain::Site& from,
                            const geo::LatticeRect& area) {
    std::vector<geo::LatticePoint> points;
    const auto take = [&](const terrain::Site& site, const geo::LatticeRect& rect, bool is_target) {
        for (int row = 0; row <= overlap_steps; ++row) {
            for (int column = 0; column <= overlap_steps; ++column) {
                const geo::LatticePoint own =
                    rect.at(1.0 * column / overlap_steps, 1.0 * row / overlap_steps);
                const geo::Place place = place_of(site, own);
                const terrain::Site& other = is_target ? from : to;
                const auto there = other.placement().lattice(place);
                // Far from its centre a projection folds over, and the way back tells.
                if (!there || glm::distance(other.placement().ground(*there),
                                            site.placement().ground(own)) > 1 + site.pixel_m(own)) {
                    continue;
                }
                if (!is_target) points.push_back(*there);
                if (is_target && area.contains(*there)) points.push_back(own);
            }
        }
    };
    take(from, area, false);
    take(to, to.bounds(), true);
    if (points.empty()) return {};
    const geo::LatticeRect around = geo::bounds_of(points);
    return overlap(around.grown(around.longest_side() / 100 + 1), to.bounds());
}

void ask_overlap_offset(Answer<OverlapOffset>& answer, Queries& queries,
                        const engine::LayerState& upper, const engine::LayerState& lower) {
    const terrain::Site upper_site(upper.manifest);
    const terrain::Site lower_site(lower.manifest);
    const geo::LatticeRect on_upper = overlap_on(upper_site, lower_site, lower_site.bounds());
    if (on_upper.empty()) throw Error("{} and {} do not overlap", upper.title(), lower.title());
    const geo::LatticeRect on_lower = overlap_on(lower_site, upper_site, on_upper);
    const dataset::Pyramid& heights = *upper.manifest->heights;
    const int level = level_for(heights, on_upper);
    const int lower_level = std::max(level_for(*lower.manifest->heights, on_lower) - 2, 0);
    const double spacing = std::ldexp(terrain::sample_spacing(heights, 0), level);
    const Rect window = region::rect_around({{on_upper.u0 / spacing, on_upper.v0 / spacing},
                                             {on_upper.u1 / spacing, on_upper.v1 / spacing}});
    answer.ask(queries,
               {{upper.choice.id, {on_upper}, level / dataset::levels_per_tier},
                {lower.choice.id,
                 {on_lower.grown(on_lower.longest_side() / 20)},
                 lower_level / dataset::levels_per_tier}},
               [level, window](const Workspace& workspace) {
                   const Plane now_m = workspace.fields[0]->read_m(level, window);
                   const Plane before_m =
                       workspace.fields[1]->read_m(*workspace.fields[0], level, window);
                   std::vector<float> changes_m;
                   for (std::size_t i = 0; i < now_m.values().size(); ++i) {
                       const float change_m = now_m.values()[i] - before_m.values()[i];
                       if (!std::isnan(change_m)) changes_m.push_back(change_m);
                   }
                   if (changes_m.empty()) throw Error("the two layers have no heights in common");
                   const double median_m = median_of(changes_m);
                   for (float& change_m : changes_m)
                       change_m = std::abs(change_m - static_cast<float>(median_m));
                   return OverlapOffset{median_m, median_of(changes_m)};
               });
}

}  // namespace overfly::queries
