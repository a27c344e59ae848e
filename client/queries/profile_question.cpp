#include <algorithm>

#include "client/queries/questions.hpp"
#include "client/terrain/picking.hpp"
#include "common/analysis/viewshed.hpp"
#include "common/base/error.hpp"

namespace overfly::queries {
namespace {

constexpr int layer_probes = 256;
/// So many samples in a row are fetched as one rectangle.
constexpr std::size_t samples_a_rect = 16;

}  // namespace

navigation::Profile blank_profile(const Marking& marking, const geo::World& world, Layers layers) {
    const std::vector<geo::Place>& corners = marking.rings[0];
    const double length_m = navigation::map_length_m(world, corners);
    const navigation::Profile rough(world, corners, length_m / layer_probes + 1e-6);
    double step_m = length_m / layer_probes + 1e-6;
    for (const engine::LayerState* layer : layers) {
        const terrain::Site site(layer->manifest);
        const auto over =
            std::ranges::find_if(rough.samples(), [&](const navigation::Profile::Sample& sample) {
                return over_data(site, sample.place);
            });
        if (over == rough.samples().end()) continue;
        step_m = std::min(step_m, site.pixel_m(point_below(site, over->place)) *
                                      terrain::sample_spacing(*layer->manifest->heights, 0) / 2);
    }
    return {world, corners, step_m};
}

std::optional<Question> profile_question(const Findings& so_far, const engine::LayerState& layer) {
    const terrain::Site site(layer.manifest);
    const std::vector<navigation::Profile::Sample>& samples = so_far.profile->samples();
    engine::HeightArea area{layer.choice.id};
    std::vector<std::size_t> wanted;
    for (std::size_t i = 0; i < samples.size(); ++i) {
        if (samples[i].has_height()) continue;
        const std::optional<geo::LatticePoint> point = site.placement().lattice(samples[i].place);
        if (!point || !site.bounds().contains(*point)) continue;
        const geo::LatticeRect at{point->u, point->v, point->u, point->v};
        const bool follows =
            !wanted.empty() && wanted.back() + 1 == i && i % samples_a_rect != 0 &&
            hull(area.rects.back(), at).longest_side() < site.bounds().longest_side() / 2;
        if (!follows) area.rects.push_back(at);
        area.rects.back() = hull(area.rects.back(), at);
        wanted.push_back(i);
    }
    if (wanted.empty()) return std::nullopt;
    return Question{{std::move(area)}, [so_far, wanted](const Workspace& workspace) {
                        const analysis::HeightField& field = *workspace.fields[0];
                        Findings findings = so_far;
                        for (std::size_t done = 0; const std::size_t i : wanted) {
                            const geo::Place& place = findings.profile->samples()[i].place;
                            findings.profile->set_height(i, field.height_m(field.point_at(place)));
                            if (++done % 256 == 0)
                                workspace.advance(256 / static_cast<double>(wanted.size()));
                        }
                        return findings;
                    }};
}

Sight sight_along(const navigation::Profile& profile, const Marking& marking,
                  const geo::World& world) {
    const std::vector<navigation::Profile::Sample>& samples = profile.samples();
    if (!samples.front().has_height() || !samples.back().has_height())
        throw Error("one end of the line has no height");
    const double eye_m = samples.front().place.height_m + marking.eye_m;
    const double drop_per_m2 = analysis::sight_drop_per_m2(world);
    Sight sight{std::vector(samples.size(), true), -marking.target_m};
    double horizon = -HUGE_VAL;
    for (std::size_t i = 1; i < samples.size(); ++i) {
        const double along_m = samples[i].along_m;
        if (!samples[i].has_height() || along_m == 0) continue;
        const double rise_m = samples[i].place.height_m - eye_m - drop_per_m2 * along_m * along_m;
        sight.is_seen[i] = rise_m >= horizon * along_m;
        sight.shortfall_m = std::max(horizon * along_m - rise_m, 0.0) - marking.target_m;
        horizon = std::max(horizon, rise_m / along_m);
    }
    return sight;
}

}  // namespace overfly::queries
