#include "common/analysis/volume.hpp"

#include "common/analysis/rim_surface.hpp"
#include "common/geo/geodesics.hpp"

namespace overfly::analysis {
namespace {

using dataset::TileKey;

/// The metric is interpolated between places that are at most this far apart.
constexpr int metric_stride = 32;
constexpr double metric_stride_m = 10'000;
/// A share of a cell that is smaller is an error of rounding.
constexpr double least_share = 1e-9;

/// Ground whose finest samples are those of one level.
struct Block {
    int level;
    Box ground;
};

Box ground_of_tile(const TileKey& key) {
    const double scale = std::exp2(dataset::levels_per_tier * key.tier);
    return region::Affine::scale_then_move({scale, scale},
                                           {-0.5, -0.5})(region::box_of(region::samples_of(key)));
}

void collect_blocks(const region::TileSource& tiles, const TileKey& key, const Box& wanted,
                    std::vector<Block>& blocks) {
    const auto add = [&](const Box& ground) {
        blocks.push_back({dataset::levels_per_tier * key.tier, ground});
    };
    const auto part_of = [&](const TileKey& tile) { return ground_of_tile(tile).within(wanted); };
    if (part_of(key).empty()) return;
    std::vector<TileKey> finer;
    std::vector<Box> own;
    for (int i = 0; key.tier > 0 && i < dataset::children_per_side * dataset::children_per_side;
         ++i) {
        const TileKey child = key.child(i);
        if (part_of(child).empty()) continue;
        tiles.contains(child) ? finer.push_back(child) : own.push_back(part_of(child));
    }
    if (finer.empty()) return add(part_of(key));
    std::ranges::for_each(own, add);
    for (const TileKey& child : finer) collect_blocks(tiles, child, wanted, blocks);
}

double map_area_m2(const HeightField& field, const Polygon& polygon) {
    if (field.world().flat()) return polygon.area() * field.metric_at({0, 0}, 1).cell_m2();
    const geod_geodesic wgs84 = geo::wgs84_geodesics();
    double sum_m2 = 0;
    for (const Ring& ring : polygon.rings) {
        geod_polygon outline{};
        geod_polygon_init(&outline, /*polylinep=*/0);
        for (const Point corner : ring) {
            const geo::Place place = field.place_at(corner);
            geod_polygon_addpoint(&wgs84, &outline, place.north, place.east);
        }
        double area_m2 = 0;
        geod_polygon_compute(&wgs84, &outline, /*reverse=*/0, /*sign=*/1, &area_m2, nullptr);
        sum_m2 += std::abs(area_m2) * (&ring == polygon.rings.data() ? 1 : -1);
    }
    return sum_m2;
}

Metric between(const Metric& a, const Metric& b, double share) {
    return {a.xx + share * (b.xx - a.xx), a.xy + share * (b.xy - a.xy),
            a.yy + share * (b.yy - a.yy)};
}

/// The rise from one sample to the next, from both neighbours where they have heights.
double rise_m(float before, float here, float after) {
    if (std::isnan(before)) return std::isnan(after) ? 0 : after - here;
    return std::isnan(after) ? here - before : (after - before) / 2;
}

/// The area on the slope, for each unit on the map.
double slope_factor(const Plane& heights_m, int x, int y, const Metric& metric) {
    const float here = heights_m.at(x, y);
    const double across = rise_m(x > 0 ? heights_m.at(x - 1, y) : NAN, here,
                                 x + 1 < heights_m.width() ? heights_m.at(x + 1, y) : NAN);
    const double down = rise_m(y > 0 ? heights_m.at(x, y - 1) : NAN, here,
                               y + 1 < heights_m.height() ? heights_m.at(x, y + 1) : NAN);
    const double determinant = metric.xx * metric.yy - metric.xy * metric.xy;
    return determinant > 0 ? std::sqrt(1 + metric.squared_length_m2(down, -across) / determinant)
                           : 1;
}

struct BlockSums {
    Volume volume;     ///< Its area is that of the cells with heights.
    double cells = 0;  ///< The same area, in cells of level 0.
};

class BaseReader {
public:
    BaseReader(const HeightField& field, const Polygon& polygon, const Base& base)
        : field_(field), base_(base) {
        if (std::holds_alternative<Rim>(base)) rim_.emplace(field, polygon);
    }

    double rim_void_share() const { return rim_ ? rim_->void_share() : 0; }

    /// At least at the samples that have a share.
    Plane operator()(int level, const Rect& window, const Raster<double>& shares) const {
        if (const auto* other = std::get_if<const HeightField*>(&base_))
            return (*other)->read_m(field_, level, window);
        if (base_ == Base(Rim::surface)) return rim_->read_m(level, window, shares);
        const double level_m = rim_ ? rim_->lowest_m() : std::get<double>(base_);
        return {window.width(), window.height(), static_cast<float>(level_m)};
    }

private:
    const HeightField& field_;
    const Base& base_;
    std::optional<RimSurface> rim_;
};

BlockSums sum_block(const HeightField& field, const Polygon& polygon, const Block& block,
                    const BaseReader& read_base_m) {
    const double spacing = std::exp2(block.level);
    const Box cells =
        region::Affine::scale_then_move({1 / spacing, 1 / spacing}, {0.5, 0.5})(block.ground);
    const Rect window = region::rect_around(cells.grown({-least_share, -least_share}));
    if (window.empty()) return {};
    Raster<double> shares = coverage(polygon, block.ground, window, spacing);
    std::ranges::replace_if(
        shares.values(), [](double share) { return share < least_share; }, 0.0);
    if (std::ranges::max(shares.values()) == 0) return {};
    const Plane heights_m = field.read_m(block.level, window);
    const Plane base_m = read_base_m(block.level, window, shares);

    const Metric middle = field.metric_at(block.ground.centre(), spacing);
    const int stride = static_cast<int>(
        std::clamp<double>(metric_stride_m / std::sqrt(middle.xx + middle.yy), 1,
                           std::min(metric_stride, std::max(window.width(), window.height()))));
    Raster<Metric> metrics((window.width() - 1) / stride + 2, (window.height() - 1) / stride + 2);
    for (int y = 0; y < metrics.height(); ++y) {
        for (int x = 0; x < metrics.width(); ++x) {
            metrics.at(x, y) = field.metric_at(
                Point{1.0 * window.x0 + x * stride, 1.0 * window.y0 + y * stride} * spacing,
                spacing);
        }
    }
    BlockSums sums;
    std::vector<Metric> row(metrics.width());
    for (int y = 0; y < window.height(); ++y) {
        for (int i = 0; i < metrics.width(); ++i) {
            row[i] = between(metrics.at(i, y / stride), metrics.at(i, y / stride + 1),
                             1.0 * (y % stride) / stride);
        }
        for (int x = 0; x < window.width(); ++x) {
            const double depth_m = 1.0 * heights_m.at(x, y) - base_m.at(x, y);
            if (shares.at(x, y) == 0 || std::isnan(depth_m)) continue;
            const Metric metric =
                between(row[x / stride], row[x / stride + 1], 1.0 * (x % stride) / stride);
            const double area_m2 = shares.at(x, y) * metric.cell_m2();
            sums.cells += shares.at(x, y) * spacing * spacing;
            sums.volume.area_m2 += area_m2;
            sums.volume.surface_m2 += area_m2 * slope_factor(heights_m, x, y, metric);
            (depth_m > 0 ? sums.volume.above_m3 : sums.volume.below_m3) +=
                area_m2 * std::abs(depth_m);
        }
    }
    return sums;
}

}  // namespace

void Volume::add(const Volume& other) {
    area_m2 += other.area_m2;
    void_m2 += other.void_m2;
    surface_m2 += other.surface_m2;
    above_m3 += other.above_m3;
    below_m3 += other.below_m3;
    rim_void_share = std::max(rim_void_share, other.rim_void_share);
}

Volume measure_volume(const HeightField& field, const Polygon& polygon, const Base& base,
                      Executor* executor, const std::function<void(double)>& advance) {
    const BaseReader read_base_m(field, polygon, base);
    std::vector<Block> blocks;
    for (const dataset::Root& root : field.pyramid().roots)
        collect_blocks(field.tiles(), root.key, polygon.bounds(), blocks);
    std::vector<BlockSums> sums(blocks.size());
    run_in_parallel(executor, static_cast<int>(blocks.size()), [&](int i) {
        sums[i] = sum_block(field, polygon, blocks[i], read_base_m);
        if (advance) advance(1 / static_cast<double>(blocks.size()));
    });

    Volume total{.rim_void_share = read_base_m.rim_void_share()};
    double cells = 0;
    for (const BlockSums& each : sums) {
        total.add(each.volume);
        cells += each.cells;
    }
    if (cells < polygon.area() * (1 - 1e-7)) {
        total.void_m2 = std::max(map_area_m2(field, polygon) - total.area_m2, 0.0);
        total.area_m2 += total.void_m2;
    }
    return total;
}

Depths read_depths(const HeightField& field, const Polygon& polygon, const Base& base,
                   int max_side) {
    const Box wanted =
        polygon.bounds().within(region::box_of(field.pyramid().extent).grown({1, 1}));
    if (wanted.empty()) return {};
    const Rect samples = region::rect_around(wanted);
    Depths depths{dataset::levels_per_tier * field.reader().finest_tier(samples).value_or(0)};
    for (;; ++depths.level) {
        depths.window = samples.coarsened(depths.level).grown(1);
        if (std::max(depths.window.width(), depths.window.height()) <= max_side ||
            depths.level == field.reader().top_level()) {
            break;
        }
    }
    const Raster<double> shares = coverage(polygon, wanted, depths.window, std::exp2(depths.level));
    const Plane base_m = BaseReader(field, polygon, base)(depths.level, depths.window, shares);
    depths.values_m = field.read_m(depths.level, depths.window);
    for (std::size_t i = 0; float& value_m : depths.values_m.values()) {
        value_m = shares.values()[i] >= 0.5 ? value_m - base_m.values()[i] : NAN;
        ++i;
    }
    return depths;
}

}  // namespace overfly::analysis
