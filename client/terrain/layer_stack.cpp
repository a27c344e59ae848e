#include "client/terrain/layer_stack.hpp"

#include <algorithm>
#include <ranges>

#include <glm/common.hpp>

namespace overfly::terrain {
namespace {

using dataset::Kind;
using geo::LatticePoint;

constexpr int rim_probe_count = 128;
/// The width of a margin, and of a band, over the height that it takes up. The bend is then
/// nowhere steeper than about 15°, and 25° in the band.
constexpr double margin_per_gap = 6;
constexpr double band_per_roughness = 4;
constexpr double widest_margin_m = 30'000;

double squared_distance(LatticePoint a, LatticePoint b) {
    return (a.u - b.u) * (a.u - b.u) + (a.v - b.v) * (a.v - b.v);
}

geo::LatticeRect rect_at(LatticePoint point) {
    return {point.u, point.v, point.u, point.v};
}

double roughness_of(const std::vector<Rim::Probe>& probes) {
    double sum = 0;
    for (const Rim::Probe& probe : probes) {
        const Rim::Probe& next =
            *std::ranges::min_element(probes, {}, [&](const Rim::Probe& other) {
                return &other == &probe ? HUGE_VAL : squared_distance(other.point, probe.point);
            });
        sum += std::pow(next.gap_m - probe.gap_m, 2);
    }
    return probes.empty() ? 0 : std::sqrt(sum / static_cast<double>(probes.size()));
}

/// The ground at a point outside a layer's heights, where it would be `below_m` without them.
double bent_toward(const Layer& layer, LatticePoint common, double below_m) {
    const Footprint* footprint = layer.footprint(Kind::heights);
    const Rim& rim = layer.rim;
    if (!footprint || !layer.place->reaches(rect_at(common), rim.margin_px * layer.place->pixel_m))
        return below_m;
    const LatticePoint point = layer.place->to_layer(common);
    const double distance_px = footprint->distance_px(point);
    if (distance_px >= rim.margin_px) return below_m;
    const double lifted_m =
        below_m + rim.gap_m(point) * (1 - glm::smoothstep(0.0, rim.margin_px, distance_px));
    if (distance_px >= rim.band_px) return lifted_m;
    return std::lerp(layer.heights->height_m(footprint->bounds().clamp(point)), lifted_m,
                     glm::smoothstep(0.0, rim.band_px, distance_px));
}

}  // namespace

double Rim::gap_m(LatticePoint point) const {
    double sum_m = 0;
    double weights = 1e-300;
    for (const Probe& probe : probes) {
        const double nearness = 1 / (squared_distance(probe.point, point) + band_px * band_px);
        sum_m += nearness * nearness * probe.gap_m;
        weights += nearness * nearness;
    }
    return sum_m / weights;
}

std::optional<Elevation> elevation_at(const Layer& layer, LatticePoint point) {
    if (layer.heights->size() == 0 || !layer.place->reaches(rect_at(point))) return std::nullopt;
    const LatticePoint own = layer.place->to_layer(point);
    const DrawnTile* drawn_tile = layer.heights->tile_over(own);
    if (!drawn_tile || !drawn_tile->covers(own)) return std::nullopt;
    const dataset::Pyramid& pyramid = *layer.manifest->heights;
    return Elevation{pyramid.offset_m + pyramid.step_m * drawn_tile->height_steps(own),
                     drawn_tile->spacing() * layer.place->pixel_m, drawn_tile->is_finest_at(own),
                     &layer};
}

LayerStack single_layer(const Site& site, std::shared_ptr<const TileTree> imagery,
                        std::shared_ptr<const TileTree> heights) {
    return {.layers = {{.manifest = site.shared_manifest(),
                        .place = std::make_shared<LayerPlace>(site),
                        .imagery = std::move(imagery),
                        .heights = std::move(heights)}},
            .is_single = true,
            .lowest_m = site.lowest_m(),
            .highest_m = site.highest_m()};
}

const Layer* LayerStack::find(int id) const {
    const auto found = std::ranges::find(layers, id, &Layer::id);
    return found == layers.end() ? nullptr : &*found;
}

void LayerStack::fit_rims() {
    for (std::size_t index = 0; index < layers.size(); ++index) {
        Layer& layer = layers[index];
        const Footprint* footprint = layer.footprint(Kind::heights);
        if (!footprint) continue;
        Rim rim;
        for (const LatticePoint point : footprint->edge_points(index > 0 ? rim_probe_count : 4)) {
            const LatticePoint common = layer.place->to_common(point);
            if (owner_among(index, common) < 0) continue;
            rim.probes.push_back(
                {point, layer.heights->height_m(point) - height_below(index, common)});
            rim.largest_gap_m = std::max(rim.largest_gap_m, std::abs(rim.probes.back().gap_m));
        }
        rim.roughness_m = roughness_of(rim.probes);
        const auto width_px = [&](double width_m) {
            return std::min(width_m / exaggeration, widest_margin_m) / layer.place->pixel_m;
        };
        rim.band_px =
            std::max(width_px(band_per_roughness * rim.roughness_m), footprint->cell_px());
        rim.margin_px = std::max(width_px(margin_per_gap * rim.largest_gap_m), rim.band_px);
        layer.rim = std::move(rim);
    }
}

std::optional<Elevation> LayerStack::elevation_at(LatticePoint point) const {
    for (const Layer& layer : std::views::reverse(layers)) {
        if (const auto elevation = terrain::elevation_at(layer, point)) return elevation;
    }
    return std::nullopt;
}

bool LayerStack::covers(LatticePoint point) const {
    return std::ranges::any_of(layers, [&](const Layer& layer) {
        if (layer.is_drape || !layer.place->reaches(rect_at(point))) return false;
        const LatticePoint own = layer.place->to_layer(point);
        return std::ranges::any_of(std::array{Kind::imagery, Kind::heights}, [&](Kind kind) {
            const DrawnTile* drawn_tile = layer.tree(kind).tile_over(own);
            return drawn_tile && drawn_tile->covers(own);
        });
    });
}

int LayerStack::owner_among(std::size_t count, LatticePoint point) const {
    for (int index = static_cast<int>(count) - 1; index >= 0; --index) {
        const Layer& layer = layers[index];
        const Footprint* footprint = layer.footprint(Kind::heights);
        if (footprint && layer.place->reaches(rect_at(point)) &&
            footprint->distance_px(layer.place->to_layer(point)) == 0) {
            return index;
        }
    }
    return -1;
}

double LayerStack::height_below(std::size_t count, LatticePoint point) const {
    if (is_single) return layers[0].heights->height_m(point);
    const int owner = owner_among(count, point);
    double height_m = owner < 0
                          ? height_past_data(count, point)
                          : layers[owner].heights->height_m(layers[owner].place->to_layer(point));
    for (std::size_t index = owner + 1; index < count; ++index)
        height_m = bent_toward(layers[index], point, height_m);
    return height_m;
}

double LayerStack::height_past_data(std::size_t count, LatticePoint point) const {
    double sum_m = 0;
    double weights = 0;
    for (const Layer& layer : layers | std::views::take(count)) {
        const Footprint* footprint = layer.footprint(Kind::heights);
        if (!footprint) continue;
        const LatticePoint near = layer.place->nearest(point);
        const LatticePoint own = layer.place->to_layer(near);
        const double distance_m = layer.place->distance_m(near, point) +
                                  footprint->distance_px(own) * layer.place->pixel_m;
        const double weight = std::pow(distance_m + 1e-3, -4);
        sum_m += weight * layer.heights->height_m(footprint->bounds().clamp(own));
        weights += weight;
    }
    return weights > 0 ? sum_m / weights : std::clamp(0.0, lowest_m, highest_m);
}

}  // namespace overfly::terrain
