#include "client/terrain/footprint.hpp"

#include <algorithm>
#include <numbers>

namespace overfly::terrain {
namespace {

constexpr int footprint_cells = 192;
constexpr float far_cells = 1e6F;

bool has_all_roots(const dataset::Pyramid& pyramid, const stream::TileSet& tiles) {
    return std::ranges::all_of(pyramid.roots,
                               [&](const dataset::Root& root) { return tiles.contains(root.key); });
}

/// Turns zeros among large values into each cell's distance from the nearest zero, by a chamfer.
void spread_distances(Plane& cells) {
    for (const int step : {1, -1}) {
        for (int row = 0; row < cells.height(); ++row) {
            for (int column = 0; column < cells.width(); ++column) {
                const int x = step > 0 ? column : cells.width() - 1 - column;
                const int y = step > 0 ? row : cells.height() - 1 - row;
                for (const auto& [dx, dy] : {std::pair{-1, 0}, {-1, -1}, {0, -1}, {1, -1}}) {
                    const int from_x = x + step * dx;
                    const int from_y = y + step * dy;
                    if (!Rect{0, 0, cells.width(), cells.height()}.contains(from_x, from_y))
                        continue;
                    const float way = dx != 0 && dy != 0 ? std::numbers::sqrt2_v<float> : 1;
                    cells.at(x, y) = std::min(cells.at(x, y), cells.at(from_x, from_y) + way);
                }
            }
        }
    }
}

/// Between the centres of the cells, and level past the outermost.
double between_cells(const Plane& cells, double x, double y) {
    x = std::clamp(x - 0.5, 0.0, cells.width() - 1.0);
    y = std::clamp(y - 0.5, 0.0, cells.height() - 1.0);
    const int left = static_cast<int>(x);
    const int top = static_cast<int>(y);
    const auto across = [&](int row) {
        return std::lerp(1.0 * cells.at(left, row),
                         1.0 * cells.at(std::min(left + 1, cells.width() - 1), row), x - left);
    };
    return std::lerp(across(top), across(std::min(top + 1, cells.height() - 1)), y - top);
}

}  // namespace

Footprint::Footprint(const Site& site, dataset::Kind kind, const stream::TileSet& tiles)
    : bounds_(site.bounds(kind)),
      cell_px_(bounds_.longest_side() / footprint_cells),
      has_roots_(has_all_roots(*site.manifest().pyramid(kind), tiles)) {
    if (!has_roots_) return;
    const dataset::Pyramid& pyramid = *site.manifest().pyramid(kind);
    const int tier = pyramid.tier_count - 1;
    const double spacing = sample_spacing(pyramid, tier);
    const double cell_px = std::max(cell_px_, spacing);
    const auto count = [&](double side) { return static_cast<int>(std::ceil(side / cell_px)); };
    Plane to_data(count(bounds_.u1 - bounds_.u0), count(bounds_.v1 - bounds_.v0), far_cells);
    Plane to_gap = to_data;

    // The last row and column may lie mostly past the bounds, so they stand for what is within.
    const Rect samples = pyramid.extent.coarsened(dataset::levels_per_tier * tier);
    const Rect roots = dataset::tiles_of(pyramid.extent, tier);
    const auto cell = [&](int sample, double first, int cells) {
        return std::clamp(static_cast<int>((sample * spacing - first) / cell_px), 0, cells - 1);
    };
    bool has_gaps = false;
    for (int i = 0; i < roots.width() * roots.height(); ++i) {
        const dataset::TileKey key{kind, tier, roots.x0 + i % roots.width(),
                                   roots.y0 + i / roots.width()};
        const stream::Tile* root = stream::find(tiles, key);
        const dataset::Validity* validity = root ? &root->header->validity : nullptr;
        const int first_x = key.x * dataset::tile_size;
        const int first_y = key.y * dataset::tile_size;
        const Rect part = overlap(samples.moved(-first_x, -first_y),
                                  {0, 0, dataset::tile_size, dataset::tile_size});
        for (int y = part.y0; y < part.y1; ++y) {
            const int row = cell(first_y + y, bounds_.v0, to_data.height());
            for (int x = part.x0; x < part.x1; ++x) {
                const bool valid = validity && validity->bounds.contains(x, y) &&
                                   (validity->flags.empty() || validity->flags.at(x, y) != 0);
                const bool on_border = first_x + x == samples.x0 || first_x + x + 1 == samples.x1 ||
                                       first_y + y == samples.y0 || first_y + y + 1 == samples.y1;
                if (!valid && on_border) continue;
                (valid ? to_data : to_gap).at(cell(first_x + x, bounds_.u0, to_data.width()), row) =
                    0;
                has_gaps |= !valid;
            }
        }
    }
    if (!has_gaps) return;
    spread_distances(to_data);
    spread_distances(to_gap);
    cell_px_ = cell_px;
    to_data_ = std::move(to_data);
    to_gap_ = std::move(to_gap);
}

bool Footprint::is_current(const dataset::Pyramid& pyramid, const stream::TileSet& tiles) const {
    return has_roots_ == has_all_roots(pyramid, tiles);
}

double Footprint::distance_px(geo::LatticePoint point) const {
    const geo::LatticePoint within = bounds_.clamp(point);
    const double outside_px =
        within == point ? 0 : std::hypot(point.u - within.u, point.v - within.v);
    if (to_data_.empty()) return outside_px;
    const double cells = between_cells(to_data_, (within.u - bounds_.u0) / cell_px_,
                                       (within.v - bounds_.v0) / cell_px_);
    return std::hypot(outside_px, std::max(cells - 1, 0.0) * cell_px_);
}

bool Footprint::covers(const geo::LatticeRect& rect) const {
    if (!bounds_.contains(rect)) return false;
    if (to_gap_.empty()) return true;
    const geo::LatticePoint centre = rect.centre();
    const double cells = between_cells(to_gap_, (centre.u - bounds_.u0) / cell_px_,
                                       (centre.v - bounds_.v0) / cell_px_);
    // The chamfer overstates a distance by up to 8 %.
    return (cells / 1.08 - 1.5) * cell_px_ > std::hypot(rect.u1 - rect.u0, rect.v1 - rect.v0) / 2;
}

std::vector<geo::LatticePoint> Footprint::edge_points(int count) const {
    std::vector<geo::LatticePoint> points;
    if (to_data_.empty()) {
        for (int i = 0; i < count / 4; ++i) {
            const double share = 4.0 * i / count;
            points.insert(points.end(), {bounds_.at(share, 0), bounds_.at(1, share),
                                         bounds_.at(1 - share, 1), bounds_.at(0, 1 - share)});
        }
        return points;
    }
    // One from each block of cells that the edge crosses.
    const int block = std::max(4 * std::max(to_data_.width(), to_data_.height()) / count, 1);
    const Rect inner{1, 1, to_data_.width() - 1, to_data_.height() - 1};
    Raster<std::uint8_t> taken(to_data_.width() / block + 1, to_data_.height() / block + 1);
    for (int y = 0; y < to_data_.height(); ++y) {
        for (int x = 0; x < to_data_.width(); ++x) {
            if (to_data_.at(x, y) > 0 || (to_gap_.at(x, y) > 1 && inner.contains(x, y))) continue;
            if (std::exchange(taken.at(x / block, y / block), 1) != 0) continue;
            points.push_back(bounds_.clamp(
                {bounds_.u0 + (x + 0.5) * cell_px_, bounds_.v0 + (y + 0.5) * cell_px_}));
        }
    }
    // Speckled data has edges everywhere.
    const std::size_t stride = points.size() / (2 * static_cast<std::size_t>(count)) + 1;
    for (std::size_t i = 0; i * stride < points.size(); ++i) points[i] = points[i * stride];
    points.resize((points.size() + stride - 1) / stride);
    return points;
}

}  // namespace overfly::terrain
