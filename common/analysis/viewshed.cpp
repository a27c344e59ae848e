#include "common/analysis/viewshed.hpp"

#include "common/base/error.hpp"

namespace overfly::analysis {
namespace {

/// They take five bytes each.
constexpr double max_viewshed_samples = 1 << 27;
constexpr double mean_radius_m = 6'371'000;
/// Light bends towards the ground by this share of the Earth's curvature.
constexpr double refraction = 1.0 / 7;
constexpr double open_horizon = -HUGE_VAL;

Plane read_in_parallel(const HeightField& field, std::span<const HeightField* const> above,
                       int level, const Rect& window, Executor* executor) {
    const int side = dataset::tile_size >> level % dataset::levels_per_tier;
    const Rect tiles = dataset::tiles_of(window.scaled(dataset::tile_size / side), 0);
    Plane heights_m(window.width(), window.height());
    run_in_parallel(executor, tiles.width() * tiles.height(), [&](int i) {
        const Rect tile =
            Rect{0, 0, 1, 1}.moved(tiles.x0 + i % tiles.width(), tiles.y0 + i / tiles.width());
        const Rect part = overlap(tile.scaled(side), window);
        Plane read = field.read_m(level, part);
        for (const HeightField* other : above) {
            const Plane other_m = other->read_m(field, level, part);
            std::ranges::transform(
                other_m.values(), read.values(), read.values().begin(),
                [](float top, float own) { return std::isnan(top) ? own : top; });
        }
        for (int y = 0; y < part.height(); ++y) {
            std::copy_n(read.row(y), part.width(),
                        heights_m.row(part.y0 - window.y0 + y) + (part.x0 - window.x0));
        }
    });
    return heights_m;
}

struct Sweep {
    const Plane& heights_m;
    const Observer& observer;
    Metric metric;
    int eye_x;
    int eye_y;
    double eye_height_m;
    double drop_per_m2;

    /// A horizon is a rise for each ring of samples around the eye. Along one line of sight, rings
    /// are evenly spaced, so it orders the samples as their angles do.
    void quadrant(int step_x, int step_y, Raster<std::uint8_t>& cells) const {
        const int columns = step_x > 0 ? heights_m.width() - eye_x : eye_x + 1;
        const int rows = step_y > 0 ? heights_m.height() - eye_y : eye_y + 1;
        const double radius_m2 = observer.radius_m * observer.radius_m;
        std::vector<double> inner(columns, open_horizon);
        std::vector<double> outer(columns, open_horizon);
        for (int j = 0; j < rows; ++j) {
            const float* row_m = heights_m.row(eye_y + j * step_y) + eye_x;
            std::uint8_t* row = cells.row(eye_y + j * step_y) + eye_x;
            for (int i = j == 0 ? 1 : 0; i < columns; ++i) {
                const double per_ring = 1.0 / std::max(i, j);
                const double diagonal = i > 0 && j > 0 ? inner[i - 1] : open_horizon;
                const double straight = i == j ? diagonal : i > j ? outer[i - 1] : inner[i];
                // A line through nothing but voids says nothing of the lines beside it.
                const double horizon =
                    std::min(diagonal, straight) == open_horizon
                        ? std::max(diagonal, straight)
                        : straight + std::min(i, j) * per_ring * (diagonal - straight);
                const double distance_m2 = metric.squared_length_m2(i * step_x, j * step_y);
                const double rise_m = row_m[i * step_x] - eye_height_m - drop_per_m2 * distance_m2;
                outer[i] = rise_m * per_ring > horizon ? rise_m * per_ring : horizon;
                // The eye's row and column belong to one quadrant each.
                const bool is_own = (i > 0 || step_x > 0) && (j > 0 || step_y > 0);
                if (!is_own || std::isnan(rise_m) || distance_m2 > radius_m2) continue;
                row[i * step_x] = (rise_m + observer.target_m) * per_ring >= horizon
                                      ? Viewshed::seen
                                      : Viewshed::hidden;
            }
            std::swap(inner, outer);
        }
    }
};

}  // namespace

Rect samples_in_reach(const HeightField& field, const Observer& observer) {
    const Metric metric = field.metric_at(observer.point, 1);
    const Point reach = Point{std::sqrt(metric.yy), std::sqrt(metric.xx)} *
                        std::min(observer.radius_m / metric.cell_m2(), 1e30);
    const Box box = Box{observer.point, observer.point}.grown(reach + Point{1, 1});
    return overlap(region::rect_around(box.within(region::box_of(field.pyramid().extent))),
                   field.pyramid().extent);
}

double sight_drop_per_m2(const geo::World& world) {
    return world.flat() ? 0 : (1 - refraction) / (2 * mean_radius_m);
}

Viewshed compute_viewshed(const HeightField& field, const Observer& observer, Executor* executor,
                          std::span<const HeightField* const> above) {
    double ground_m = field.height_m(observer.point);
    bool stands_above = false;
    for (const HeightField* other : above) {
        const double other_m = other->height_m(other->point_at(field.place_at(observer.point)));
        if (!std::isnan(other_m)) std::tie(ground_m, stands_above) = std::pair(other_m, true);
    }
    if (std::isnan(ground_m)) throw Error("the dataset has no height there");
    const Rect samples = samples_in_reach(field, observer);
    Viewshed result{.level =
                        dataset::levels_per_tier * field.reader().finest_tier(samples).value_or(0)};
    for (;; ++result.level) {
        result.window = samples.coarsened(result.level);
        if (1.0 * result.window.width() * result.window.height() <= max_viewshed_samples) break;
        result.is_finest = false;
    }
    const Rect& window = result.window;
    const Plane heights_m = read_in_parallel(field, above, result.level, window, executor);

    const double spacing = std::exp2(result.level);
    const auto nearest = [&](double place, int first, int end) {
        return std::clamp(static_cast<int>(std::lround(place / spacing)), first, end - 1) - first;
    };
    const int eye_x = nearest(observer.point.x, window.x0, window.x1);
    const int eye_y = nearest(observer.point.y, window.y0, window.y1);
    const float under_eye_m = heights_m.at(eye_x, eye_y);
    const Sweep sweep{
        heights_m,
        observer,
        field.metric_at(observer.point, spacing),
        eye_x,
        eye_y,
        (std::isnan(under_eye_m) || stands_above ? ground_m : under_eye_m) + observer.eye_m,
        sight_drop_per_m2(field.world())};
    result.spacing_m = std::sqrt(sweep.metric.cell_m2());
    result.cells = {window.width(), window.height(), Viewshed::unknown};
    result.cells.at(eye_x, eye_y) = Viewshed::seen;
    run_in_parallel(executor, 4, [&](int i) {
        sweep.quadrant(i % 2 == 0 ? 1 : -1, i / 2 == 0 ? 1 : -1, result.cells);
    });
    return result;
}

}  // namespace overfly::analysis
