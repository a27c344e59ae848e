#include <algorithm>

#include "client/queries/overlap_offset.hpp"
#include "client/queries/questions.hpp"
#include "client/terrain/drape.hpp"
#include "client/terrain/picking.hpp"
#include "common/base/error.hpp"

namespace overfly::queries {
namespace {

/// An edge is straight in longitude and latitude, and so is followed in steps of at most this share
/// of the outline's extent, as overfly-data does.
constexpr double edge_step_share = 1.0 / 64;
constexpr std::size_t most_checked_corners = 3000;
constexpr int shading_side = 1024;
constexpr float shading_opacity = 0.7F;

using Places = std::vector<geo::Place>;

std::vector<Places> followed_rings(const Marking& marking, const geo::World& world) {
    const auto step_to = [&](const geo::Place& from, const geo::Place& to) {
        const double east = to.east - from.east;
        return glm::dvec2(world.flat() ? east : std::remainder(east, 360), to.north - from.north);
    };
    double extent = 1e-12;
    for (const geo::Place& corner : marking.rings[0]) {
        const glm::dvec2 step = step_to(marking.rings[0][0], corner);
        extent = std::max(extent, std::hypot(step.x, step.y));
    }
    std::vector<Places> rings;
    for (const Places& corners : marking.rings) {
        if (corners.size() < 3) continue;
        Places& ring = rings.emplace_back();
        for (std::size_t i = 0; i < corners.size(); ++i) {
            const glm::dvec2 step = step_to(corners[i], corners[(i + 1) % corners.size()]);
            const double count =
                std::min(std::ceil(std::hypot(step.x, step.y) / extent / edge_step_share), 256.0);
            for (int part = 0; part < count; ++part)
                ring.push_back({corners[i].east + step.x * part / count,
                                corners[i].north + step.y * part / count});
        }
    }
    return rings;
}

/// Around the outline, on the site's lattice. It is empty if that has no place there.
geo::LatticeRect rect_on(const terrain::Site& site, const Places& outline) {
    std::vector<geo::LatticePoint> points;
    for (const geo::Place& place : outline) {
        const std::optional<geo::LatticePoint> point = site.placement().lattice(place);
        if (!point) return {};
        points.push_back(*point);
    }
    return points.empty() ? geo::LatticeRect{} : geo::bounds_of(points);
}

analysis::Polygon polygon_on(const analysis::HeightField& field, const std::vector<Places>& rings) {
    analysis::Polygon polygon;
    std::size_t count = 0;
    for (const Places& ring : rings) {
        analysis::Ring& points = polygon.rings.emplace_back();
        for (const geo::Place& place : ring) points.push_back(field.point_at(place));
        count += ring.size();
    }
    if (count < most_checked_corners && polygon.has_crossing_edges())
        throw Error("the outline crosses itself, or a hole's. Move a corner");
    const auto lies_in_outline = [&](const analysis::Ring& hole) {
        bool is_inside = false;
        for (analysis::Point last = polygon.rings[0].back();
             const analysis::Point next : polygon.rings[0]) {
            const analysis::Point at = hole[hole.size() / 2];
            is_inside ^= (last.y > at.y) != (next.y > at.y) &&
                         at.x < last.x + (at.y - last.y) * (next.x - last.x) / (next.y - last.y);
            last = next;
        }
        return is_inside;
    };
    if (!std::all_of(polygon.rings.begin() + 1, polygon.rings.end(), lies_in_outline))
        throw Error("a hole lies outside the outline");
    return polygon;
}

void shade(const analysis::Depths& depths, const terrain::SharedManifest& own,
           const terrain::SharedManifest& common, Findings& findings) {
    std::vector<float> known_m;
    std::ranges::copy_if(depths.values_m.values(), std::back_inserter(known_m),
                         [](float depth_m) { return !std::isnan(depth_m); });
    if (known_m.empty()) return;
    findings.depth_scale = {terrain::DifferenceScale::around(std::move(known_m)).range_m};
    const double spacing = std::ldexp(terrain::sample_spacing(*own->heights, 0), depths.level);
    terrain::DrapedPicture picture{Image(depths.window.width(), depths.window.height()),
                                   {depths.window.x0 * spacing, depths.window.y0 * spacing},
                                   spacing,
                                   shading_opacity};
    std::ranges::transform(
        depths.values_m.values(), picture.colours.values().begin(), [&](float depth_m) {
            Rgba colour = findings.depth_scale.colour(std::isnan(depth_m) ? 0 : depth_m);
            colour.a = std::isnan(depth_m) ? 0 : 255;
            return colour;
        });
    findings.drape = std::make_shared<terrain::Layer>(make_drape(picture, own, common));
}

}  // namespace

std::optional<Question> area_question(const Marking& marking, Layers layers,
                                      const terrain::SharedManifest& common) {
    const engine::LayerState& layer = *layers.front();
    const terrain::Site site(layer.manifest);
    const std::vector<Places> rings = followed_rings(marking, site.world());
    if (rings.empty() || rings[0].size() < 3) throw Error("the outline encloses nothing");
    const geo::LatticeRect rect = rect_on(site, rings[0]);
    if (overlap(rect, site.bounds()).empty()) return std::nullopt;
    const bool has_base_layer = marking.base == Marking::Base::layer_below;
    std::vector<engine::HeightArea> areas{{layer.choice.id, {rect}}};
    Findings named{.layer = layer.title()};
    for (const engine::LayerState* lower : layers.subspan(1)) {
        const terrain::Site other(lower->manifest);
        const geo::LatticeRect there = rect_on(other, rings[0]);
        if (overlap(there, other.bounds()).empty()) continue;
        if (!has_base_layer && !site.bounds().contains(rect) && other.bounds().contains(there))
            return std::nullopt;
        if (!has_base_layer || areas.size() > 1) continue;
        // Whole blocks of the upper layer's samples are resampled, and they may be turned.
        const double margin = 4 * terrain::sample_spacing(*layer.manifest->heights,
                                                          layer.manifest->heights->tier_count - 1);
        areas.push_back(
            {lower->choice.id,
             {hull(there, overlap_on(other, site, overlap(rect.grown(margin), site.bounds())))}});
        named.base_layer = lower->title();
    }
    if (has_base_layer && areas.size() == 1)
        throw Error("no layer below {} has heights there", layer.title());

    return Question{
        std::move(areas), [=, own = layer.manifest](const Workspace& workspace) {
            const analysis::HeightField& field = *workspace.fields[0];
            analysis::Base base = analysis::Rim::surface;
            if (marking.base == Marking::Base::lowest) base = analysis::Rim::lowest_point;
            if (marking.base == Marking::Base::height) base = marking.base_height_m;
            if (has_base_layer) base = workspace.fields[1];
            const analysis::Polygon polygon = polygon_on(field, rings);
            Findings findings = named;
            findings.volume =
                measure_volume(field, polygon, base, workspace.executor, workspace.advance);
            if (marking.shades)
                shade(read_depths(field, polygon, base, shading_side), own, common, findings);
            return findings;
        }};
}

}  // namespace overfly::queries
