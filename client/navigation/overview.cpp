#include "client/navigation/overview.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include <glm/common.hpp>
#include <glm/geometric.hpp>
#include <glm/matrix.hpp>

namespace overfly::navigation {
namespace {

/// A narrow dataset gets margins, so that its map can still be clicked.
constexpr double max_aspect = 3;
constexpr int fingerprint_rows = 32;

const terrain::DrawnTile* root_over(const terrain::TileTree& tree, geo::LatticePoint point) {
    if (tree.size() == 0) return nullptr;
    const terrain::DrawnTile* root =
        tree.tile(tree.locate(point, tree.tile(0)->area.longest_side()).node);
    return root && root->covers(point) ? root : nullptr;
}

glm::dvec3 imagery_at(const terrain::DrawnTile& drawn_tile, geo::LatticePoint point) {
    const int side = drawn_tile.colours.width();
    const auto samples = static_cast<int>(std::bit_floor(static_cast<unsigned>(side)));
    const int margin = (side - samples) / 2;
    const auto nearest = [&](double offset) {
        const auto sample =
            static_cast<int>(std::lround(offset / drawn_tile.area.longest_side() * samples));
        return std::clamp(sample + margin, 0, side - 1);
    };
    const Rgba colour = drawn_tile.colours.at(nearest(point.u - drawn_tile.area.u0),
                                              nearest(point.v - drawn_tile.area.v0));
    return {colour.r, colour.g, colour.b};
}

glm::dvec3 tint_at(double share) {
    const glm::dvec3 middle(190, 175, 130);
    return share < 0.5 ? glm::mix(glm::dvec3(105, 140, 95), middle, 2 * share)
                       : glm::mix(middle, glm::dvec3(235), 2 * share - 1);
}

}  // namespace

Overview::Overview(const terrain::Site& site)
    : centre_(site.bounds().centre()), steps_m_(site.pixel_steps_m(centre_)) {
    // A grid of degrees has no width at a pole.
    if (!(std::abs(glm::determinant(steps_m_)) > 0)) steps_m_ = glm::dmat2(1, 0, 0, -1);
    steps_per_m_ = glm::inverse(steps_m_);
    const geo::LatticeRect& bounds = site.bounds();
    size_m_ = glm::abs(steps_m_[0]) * (bounds.u1 - bounds.u0) +
              glm::abs(steps_m_[1]) * (bounds.v1 - bounds.v0);
    size_m_ = glm::max(size_m_, std::max(size_m_.x, size_m_.y) / max_aspect);
    if (site.manifest().heights) range_ = site.manifest().heights->range;
}

glm::dvec2 Overview::to_map(geo::LatticePoint point) const {
    const glm::dvec2 share =
        steps_m_ * glm::dvec2(point.u - centre_.u, point.v - centre_.v) / size_m_;
    return {0.5 + share.x, 0.5 - share.y};
}

geo::LatticePoint Overview::from_map(const glm::dvec2& point) const {
    const glm::dvec2 offset = steps_per_m_ * (glm::dvec2(point.x - 0.5, 0.5 - point.y) * size_m_);
    return {centre_.u + offset.x, centre_.v + offset.y};
}

Image Overview::paint(const terrain::Layer& layer, int longer_side_px) const {
    const glm::dvec2 size_px = size_m_ * (longer_side_px / std::max(size_m_.x, size_m_.y));
    Image image(static_cast<int>(std::lround(size_px.x)), static_cast<int>(std::lround(size_px.y)));
    const glm::dvec2 pixel = 1.0 / glm::dvec2(image.width(), image.height());
    for (int y = 0; y < image.height(); ++y) {
        for (int x = 0; x < image.width(); ++x)
            image.at(x, y) = colour_at(layer, glm::dvec2(x + 0.5, y + 0.5) * pixel, pixel);
    }
    return image;
}

std::uint64_t Overview::fingerprint(const terrain::Layer& layer) {
    std::uint64_t hash = 0;
    const auto add = [&](const auto& raster) {
        for (int y = terrain::apron; y < raster.height(); y += fingerprint_rows) {
            const std::size_t bytes = raster.size_bytes() / raster.height();
            hash = hash_bytes({reinterpret_cast<const std::uint8_t*>(raster.row(y)), bytes}, hash);
        }
    };
    for (const terrain::TileTree* tree : {layer.imagery.get(), layer.heights.get()}) {
        for (int node = 0; node < tree->size(); ++node) {
            if (tree->tile(node)->key.tier != tree->tile(0)->key.tier) continue;
            add(tree->tile(node)->colours);
            add(tree->tile(node)->heights);
        }
    }
    return hash;
}

Rgba Overview::colour_at(const terrain::Layer& layer, const glm::dvec2& point,
                         const glm::dvec2& pixel) const {
    const geo::LatticePoint middle = from_map(point);
    const terrain::DrawnTile* heights = root_over(*layer.heights, middle);
    glm::dvec3 sum(0);
    int count = 0;
    for (const glm::dvec2 corner : {glm::dvec2(-1, -1), {1, -1}, {-1, 1}, {1, 1}}) {
        const geo::LatticePoint at = from_map(point + 0.25 * corner * pixel);
        const terrain::DrawnTile* imagery = root_over(*layer.imagery, at);
        if (!imagery || imagery->colours.empty()) continue;
        sum += imagery_at(*imagery, at);
        ++count;
    }
    if (count == 0 && !heights && !root_over(*layer.imagery, middle)) return {0, 0, 0, 0};

    const double steps = heights ? heights->height_steps(middle) : range_.low;
    const double share = (steps - range_.low) / std::max(1.0 * range_.high - range_.low, 1.0);
    glm::dvec3 colour = count > 0 ? sum / (1.0 * count) : tint_at(std::clamp(share, 0.0, 1.0));
    if (heights) {
        // Lit from the north-west, as maps are. Imagery brings shadows of its own.
        const double slope = (heights->height_steps(from_map(point + pixel)) - steps) *
                             layer.heights->step_m() / glm::length(pixel * size_m_);
        colour *= 1 + (count > 0 ? 0.25 : 0.5) * slope / std::sqrt(0.25 + slope * slope);
    }
    colour = glm::clamp(colour + 0.5, 0.0, 255.0);
    return {static_cast<std::uint8_t>(colour.r), static_cast<std::uint8_t>(colour.g),
            static_cast<std::uint8_t>(colour.b), 255};
}

}  // namespace overfly::navigation
