#include "client/terrain/difference.hpp"

#include <algorithm>

#include <glm/common.hpp>

#include "client/terrain/textures.hpp"

namespace overfly::terrain {
namespace {

constexpr int range_probes = 96;
constexpr double range_share = 0.998;
/// The two lattices are matched exactly at every so many samples.
constexpr int match_step = 8;

/// Where a point of the upper layer lies on the lower.
geo::LatticePoint on_lower(const Layer& upper, const Layer& lower, geo::LatticePoint point) {
    const geo::LatticePoint common = upper.place->to_common(point);
    const geo::LatticeRect at{common.u, common.v, common.u, common.v};
    const double reach_m = upper.place->bounds[1].longest_side() * upper.place->pixel_m / 4;
    return lower.place->reaches(at, reach_m) ? lower.place->to_layer(common) : LatticeMap::nowhere;
}

double true_height_m(const Layer& layer, double steps) {
    return layer.manifest->heights->offset_m + layer.manifest->heights->step_m * steps;
}

DifferenceScale scale_of(const Layer& upper, const Layer& lower) {
    std::vector<float> changes_m;
    for (int row = 0; row < range_probes; ++row) {
        for (int column = 0; column < range_probes; ++column) {
            const geo::LatticePoint common = upper.place->to_common(upper.place->bounds[1].at(
                (column + 0.5) / range_probes, (row + 0.5) / range_probes));
            const auto now = elevation_at(upper, common);
            if (const auto before = now ? elevation_at(lower, common) : std::nullopt)
                changes_m.push_back(static_cast<float>(now->height_m - before->height_m));
        }
    }
    return DifferenceScale::around(std::move(changes_m));
}

DrawnTile coloured(const DrawnTile& heights, const Layer& upper, const Layer& lower,
                   const DifferenceScale& scale, Texture::Format format) {
    const int side = drawn_side(heights.reduce);
    const auto point_of = [&](int x, int y) {
        return geo::LatticePoint{heights.area.u0 + (x - apron) * heights.spacing(),
                                 heights.area.v0 + (y - apron) * heights.spacing()};
    };
    Raster<glm::dvec2> matches(side / match_step + 1, side / match_step + 1);
    for (int y = 0; y < matches.height(); ++y) {
        for (int x = 0; x < matches.width(); ++x) {
            const auto [u, v] = on_lower(upper, lower, point_of(x * match_step, y * match_step));
            matches.at(x, y) = {u, v};
        }
    }
    Image colours(side, side, scale.colour(0));
    Raster<std::uint8_t> flags(heights.samples(), heights.samples());
    for (int y = 0; y < side; ++y) {
        for (int x = 0; x < side; ++x) {
            const auto across = [&](int row) {
                return glm::mix(matches.at(x / match_step, row),
                                matches.at(x / match_step + 1, row),
                                1.0 * (x % match_step) / match_step);
            };
            const glm::dvec2 at = glm::mix(across(y / match_step), across(y / match_step + 1),
                                           1.0 * (y % match_step) / match_step);
            const DrawnTile* below = lower.heights->tile_over({at.x, at.y});
            if (!below || !below->covers({at.x, at.y})) continue;
            const double change_m = true_height_m(upper, heights.surface().at(x, y)) -
                                    true_height_m(lower, below->height_steps({at.x, at.y}));
            colours.at(x, y) = scale.colour(change_m);
            if (std::abs(change_m) >= scale.threshold_m &&
                Rect{apron, apron, side - apron, side - apron}.contains(x, y) &&
                heights.covers(point_of(x, y))) {
                flags.at(x - apron, y - apron) = 255;
            }
        }
    }
    return {.key = heights.key.as(dataset::Kind::imagery),
            .reduce = heights.reduce,
            .area = heights.area,
            .texture = std::make_shared<Texture>(colour_texture(colours, format)),
            .valid = heights.valid,
            .coverage = std::make_shared<Texture>(coverage_texture(flags))};
}

}  // namespace

Rgba DifferenceScale::colour(double change_m) const {
    const bool rises = change_m > 0;
    const glm::dvec3 middle = rises ? glm::dvec3(84, 168, 226) : glm::dvec3(248, 140, 60);
    const glm::dvec3 deep = rises ? glm::dvec3(20, 50, 170) : glm::dvec3(176, 12, 36);
    const double share = 2 * std::min(std::abs(change_m) / range_m, 1.0);
    const glm::dvec3 mixed = share < 1 ? glm::mix(glm::dvec3(244, 240, 226), middle, share)
                                       : glm::mix(middle, deep, share - 1);
    return {static_cast<std::uint8_t>(mixed.r), static_cast<std::uint8_t>(mixed.g),
            static_cast<std::uint8_t>(mixed.b), 255};
}

DifferenceScale DifferenceScale::around(std::vector<float> changes_m) {
    double most_m = 0.1;
    if (!changes_m.empty()) {
        for (float& change_m : changes_m) change_m = std::abs(change_m);
        const auto rank =
            changes_m.begin() +
            static_cast<std::ptrdiff_t>(range_share * static_cast<double>(changes_m.size()));
        std::ranges::nth_element(changes_m, rank);
        most_m = std::max(most_m, 1.0 * *rank);
    }
    const double decade = std::pow(10, std::floor(std::log10(most_m)));
    const double range_m = decade * (most_m > 5 * decade   ? 10
                                     : most_m > 2 * decade ? 5
                                     : most_m > decade     ? 2
                                                           : 1);
    return {range_m, range_m / 10};
}

std::shared_ptr<const TileTree> DifferenceBuilder::build(const Layer& upper, const Layer& lower,
                                                         std::optional<double> threshold_m,
                                                         Texture::Format format) {
    scale_ = scale_of(upper, lower);
    scale_.threshold_m = threshold_m.value_or(scale_.threshold_m);
    const TileTree& heights = *upper.heights;
    decltype(made_) made;
    std::vector<const DrawnTile*> stale;
    for (int node = 0; node < heights.size(); ++node) {
        const DrawnTile* drawn_tile = heights.tile(node);
        Basis basis{
            {heights.share(drawn_tile->key)}, upper.manifest, lower.manifest, scale_, format};
        const geo::LatticeRect area = overlap(drawn_tile->area, upper.place->bounds[1]);
        const geo::LatticeRect below = geo::bounds_of(std::array{
            on_lower(upper, lower, area.at(0, 0)), on_lower(upper, lower, area.at(1, 0)),
            on_lower(upper, lower, area.at(0, 1)), on_lower(upper, lower, area.at(1, 1))});
        for (const TileTree::Piece& piece : lower.heights->pieces(
                 below.u1 < LatticeMap::nowhere.u ? below : lower.place->bounds[1])) {
            basis.tiles.push_back(lower.heights->share(piece.tile->key));
        }
        auto& entry = made[drawn_tile] = std::move(made_[drawn_tile]);
        if (std::exchange(entry.first, basis) != basis) stale.push_back(drawn_tile);
    }
    made_ = std::move(made);
    run_in_parallel(executor_, static_cast<int>(stale.size()), [&](int i) {
        made_.at(stale[i]).second =
            std::make_shared<DrawnTile>(coloured(*stale[i], upper, lower, scale_, format));
    });

    auto tree = std::make_shared<TileTree>(*upper.manifest->heights);
    std::map<const DrawnTile*, int> nodes{{nullptr, -1}};
    for (int node = 0; node < heights.size(); ++node) {
        const DrawnTile* drawn_tile = heights.tile(node);
        nodes[drawn_tile] = tree->add(made_.at(drawn_tile).second,
                                      nodes.at(heights.find(drawn_tile->key.parent())));
    }
    return tree;
}

}  // namespace overfly::terrain
