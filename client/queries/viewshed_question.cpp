#include <algorithm>
#include <ranges>

#include <glm/matrix.hpp>

#include "client/queries/questions.hpp"
#include "client/terrain/drape.hpp"
#include "client/terrain/picking.hpp"
#include "common/analysis/viewshed.hpp"
#include "common/base/error.hpp"

namespace overfly::queries {
namespace {

using analysis::Viewshed;

constexpr Rgba seen_colour{120, 255, 90, 255};
constexpr Rgba hidden_colour{50, 20, 90, 255};
constexpr float viewshed_opacity = 0.42F;

/// Around the circle, on the site's lattice. It is empty if the eye has no place there.
geo::LatticeRect circle_on(const terrain::Site& site, const geo::Place& eye, double radius_m) {
    const std::optional<geo::LatticePoint> point = site.placement().lattice(eye);
    if (!point) return {};
    const glm::dmat2 per_m = glm::inverse(site.pixel_steps_m(*point));
    const double across = 1.02 * radius_m * std::hypot(per_m[0].x, per_m[1].x);
    const double down = 1.02 * radius_m * std::hypot(per_m[0].y, per_m[1].y);
    return {point->u - across, point->v - down, point->u + across, point->v + down};
}

terrain::DrapedPicture picture_of(const Viewshed& viewshed, const dataset::Pyramid& heights) {
    const Raster<std::uint8_t>& cells = viewshed.cells;
    const int block =
        (std::max(cells.width(), cells.height()) - 1) / terrain::DrapedPicture::max_side + 1;
    const double spacing = std::ldexp(terrain::sample_spacing(heights, 0), viewshed.level);
    terrain::DrapedPicture picture{
        Image((cells.width() - 1) / block + 1, (cells.height() - 1) / block + 1),
        {(viewshed.window.x0 + (block - 1) / 2.0) * spacing,
         (viewshed.window.y0 + (block - 1) / 2.0) * spacing},
        block * spacing,
        viewshed_opacity};
    for (int y = 0; y < picture.colours.height(); ++y) {
        for (int x = 0; x < picture.colours.width(); ++x) {
            std::array<int, 2> counts{};
            for (int row = y * block; row < std::min((y + 1) * block, cells.height()); ++row) {
                for (int column = x * block; column < std::min((x + 1) * block, cells.width());
                     ++column) {
                    if (cells.at(column, row) != Viewshed::unknown) ++counts[cells.at(column, row)];
                }
            }
            Rgba& colour = picture.colours.at(x, y);
            colour =
                counts[Viewshed::seen] > counts[Viewshed::hidden] ? seen_colour : hidden_colour;
            colour.a = 2 * (counts[0] + counts[1]) >= block * block ? 255 : 0;
        }
    }
    return picture;
}

}  // namespace

Question viewshed_question(const Marking& marking, Layers layers,
                           const terrain::SharedManifest& common) {
    const geo::Place eye = marking.rings[0][0];
    std::vector<engine::HeightArea> areas;
    const engine::LayerState* grid = nullptr;
    std::size_t area_count = 0;
    double most_held = 0;
    for (const engine::LayerState* layer : layers) {
        const terrain::Site site(layer->manifest);
        const geo::LatticeRect circle = circle_on(site, eye, marking.radius_m);
        const geo::LatticeRect held = overlap(circle, site.bounds());
        if (held.empty()) continue;
        // The square around the circle on another grid may be turned against this one.
        areas.push_back({layer->choice.id,
                         {layers.size() > 1 ? circle.grown(circle.longest_side() / 4) : circle}});
        const double share = (held.u1 - held.u0) * (held.v1 - held.v0) /
                             ((circle.u1 - circle.u0) * (circle.v1 - circle.v0));
        if (!over_data(site, eye) || share < 1.25 * most_held) continue;
        std::tie(grid, area_count, most_held) = std::tuple(layer, areas.size(), share);
    }
    if (!grid) throw Error("no layer has heights there");
    areas.resize(area_count);
    std::ranges::reverse(areas);
    return {std::move(areas),
            [=, own = grid->manifest, title = grid->title()](const Workspace& workspace) {
                const analysis::HeightField& field = *workspace.fields[0];
                const Viewshed viewshed = compute_viewshed(
                    field, {field.point_at(eye), marking.eye_m, marking.target_m, marking.radius_m},
                    workspace.executor, std::span(workspace.fields).subspan(1));
                workspace.advance(0.8);
                const auto count = [&](std::uint8_t value) {
                    return static_cast<double>(std::ranges::count(viewshed.cells.values(), value));
                };
                return Findings{.layer = title,
                                .seen_share = count(Viewshed::seen) /
                                              (count(Viewshed::seen) + count(Viewshed::hidden)),
                                .spacing_m = viewshed.spacing_m,
                                .drape = std::make_shared<terrain::Layer>(
                                    make_drape(picture_of(viewshed, *own->heights), own, common))};
            }};
}

}  // namespace overfly::queries
