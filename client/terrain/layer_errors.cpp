#include "client/terrain/layer_errors.hpp"

#include <algorithm>
#include <numbers>
#include <ranges>

namespace overfly::terrain {
namespace {

using dataset::Kind;
using geo::LatticePoint;

double hypotenuse_of(const Corners& corners) {
    return std::hypot(corners[1].u - corners[2].u, corners[1].v - corners[2].v);
}

/// In steps. The tile knows the errors of its own squares, so the nearest in size stands in.
double tile_error(const DrawnTile& drawn_tile, const Corners& corners) {
    const LatticePoint middle = midpoint(corners[1], corners[2]);
    const double side = hypotenuse_of(corners) / drawn_tile.spacing() / std::numbers::sqrt2;
    if (side < 1.2) {
        const double line =
            (drawn_tile.height_steps(corners[1]) + drawn_tile.height_steps(corners[2])) / 2;
        return std::abs(drawn_tile.height_steps(middle) - line);
    }
    const int square =
        std::clamp(1 << std::ilogb(side * std::numbers::sqrt2), 2, drawn_tile.samples());
    const auto centre = [&](double offset) {
        const auto sample = static_cast<int>(
            std::clamp(offset / drawn_tile.spacing(), 0.0, drawn_tile.samples() - 1.0));
        return sample / square * square + square / 2;
    };
    float largest = 0;
    for (const LatticePoint corner : {corners[1], corners[2]}) {
        const LatticePoint inside = midpoint(middle, midpoint(corners[0], corner));
        largest =
            std::max(largest, drawn_tile.mesh_errors.at(centre(inside.u - drawn_tile.area.u0),
                                                        centre(inside.v - drawn_tile.area.v0)));
    }
    return largest * side / square;
}

/// Goes down through the layers, until they hide all that is below.
class ErrorSurvey {
public:
    ErrorSurvey(const LayerStack& stack, const Corners& corners)
        : stack_(stack), corners_(corners), bounds_(geo::bounds_of(corners)) {}

    LayerErrors run() {
        for (const Layer& layer : std::views::reverse(stack_.layers)) {
            const double margin_m = layer.rim.margin_px * layer.place->pixel_m;
            if (!layer.place->reaches(bounds_, margin_m)) continue;
            const geo::LatticeRect& area = layer.place->areas.front();
            const double reach_px =
                area.longest_side() +
                2 * margin_m /
                    std::max(layer.place->common_pixel_m.x, layer.place->common_pixel_m.y);
            if (bounds_.longest_side() > reach_px) return {true, HUGE_VAL};
            visit(layer);
            if (errors_.height_m == HUGE_VAL || (hidden_[0] && hidden_[1])) break;
        }
        if (in_band_) {
            const double line_m = (stack_.height_m(corners_[1]) + stack_.height_m(corners_[2])) / 2;
            errors_.height_m =
                std::max(errors_.height_m,
                         std::abs(stack_.height_m(midpoint(corners_[1], corners_[2])) - line_m));
        }
        return errors_;
    }

private:
    void visit(const Layer& layer) {
        Corners own = corners_;
        for (LatticePoint& corner : own) corner = layer.place->to_layer(corner);
        const geo::LatticeRect rect = geo::bounds_of(own);
        for (const Kind kind : {Kind::imagery, Kind::heights}) {
            const int index = static_cast<int>(kind);
            const Footprint* footprint = layer.footprint(kind);
            if (hidden_[index] || (!footprint && layer.tree(kind).size() == 0)) continue;
            const bool covered =
                (footprint ? footprint->covers(rect) : layer.place->bounds[index].contains(rect));
            const double distance_px =
                covered || !footprint ? 0
                                      : footprint->distance_px(rect.centre()) -
                                            hypotenuse_of({{{}, rect.at(0, 0), rect.at(1, 1)}}) / 2;
            if (distance_px <= 0 && !overlap(rect, layer.place->bounds[index]).empty()) {
                errors_.touches_data = true;
                errors_.crosses_border |= !covered;
                check_tiles(layer.tree(kind), rect);
            }
            if (kind == Kind::heights) add_heights(layer, own, covered, distance_px);
            hidden_[index] = covered && layer.hides(kind);
        }
    }

    void check_tiles(const TileTree& tree, const geo::LatticeRect& rect) {
        const DrawnTile* first = nullptr;
        for (const TileTree::Piece& piece : tree.pieces(rect, /*least_side=*/rect.longest_side())) {
            if (!piece.tile) errors_.height_m = HUGE_VAL;
            errors_.crosses_border |= first && piece.tile != first;
            first = piece.tile;
        }
    }

    void add_heights(const Layer& layer, const Corners& own, bool covered, double distance_px) {
        const Rim& rim = layer.rim;
        if (distance_px < rim.band_px) {
            // At its corners too, as a finer tile may reach into it.
            const DrawnTile* last = nullptr;
            for (const LatticePoint point : {own[0], own[1], own[2]}) {
                const DrawnTile* drawn_tile = layer.heights->tile_over(
                    midpoint(point, midpoint(own[0], midpoint(own[1], own[2]))));
                if (!drawn_tile || std::exchange(last, drawn_tile) == drawn_tile) continue;
                errors_.height_m = std::max(errors_.height_m,
                                            tile_error(*drawn_tile, own) * layer.heights->step_m());
            }
        }
        if (covered || distance_px >= rim.margin_px) return;
        // What a chord of that length misses of a smooth step.
        const auto missed = [&](double width_px) {
            return std::min(0.75 * std::pow(hypotenuse_of(own) / width_px, 2), 1.0);
        };
        in_band_ |= distance_px < rim.band_px;
        errors_.touches_data |= !rim.probes.empty();
        errors_.height_m += rim.largest_gap_m * missed(rim.margin_px) +
                            (distance_px < rim.band_px ? rim.roughness_m * missed(rim.band_px) : 0);
    }

    const LayerStack& stack_;
    const Corners& corners_;
    geo::LatticeRect bounds_;
    LayerErrors errors_;
    std::array<bool, 2> hidden_{};
    bool in_band_ = false;
};

}  // namespace

LayerErrors layer_errors(const LayerStack& stack, const Corners& corners) {
    return ErrorSurvey(stack, corners).run();
}

}  // namespace overfly::terrain
