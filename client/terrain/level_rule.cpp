#include "client/terrain/level_rule.hpp"

#include <algorithm>

#include <glm/trigonometric.hpp>

#include "client/stream/demand.hpp"

namespace overfly::terrain {
namespace {

/// Shading is satisfied by slopes this exact, from samples this far apart on screen.
constexpr double slope_tolerance = 0.004;
constexpr double shading_sample_px = 1.5;
/// Heights this coarse on screen are refined even if they look flat: a mast may hide below them.
constexpr double blind_sample_px = 16;
/// A tile that another layer hides in part is halved up to this many times, to see what is left.
constexpr int max_divisions = 5;
constexpr double hidden_distance_m = 1e12;

}  // namespace

double tolerable_error_m(double extent_m, const camera::Lens& lens) {
    const double fov = glm::radians(lens.fov_deg);
    return extent_m / 2 / std::tan(fov / 2) * std::tan(fov / lens.width_px);
}

LevelRule::LevelRule(dataset::Kind kind, const Site& site, const camera::View& view,
                     const Settings& settings, const Surroundings& surroundings, double coarseness)
    : kind_(kind),
      site_(site),
      pyramid_(*site.manifest().pyramid(kind)),
      view_(view),
      settings_(settings),
      surroundings_(surroundings),
      lowest_m_(surroundings.stack() ? surroundings.stack()->lowest_m : site.lowest_m()),
      highest_m_(surroundings.stack() ? surroundings.stack()->highest_m : site.highest_m()),
      coarseness_(coarseness),
      // Levels follow distance, so that turning changes none. Pixels are smaller toward the sides
      // of the picture than in its middle, and this lies between the two.
      pixel_per_m_(std::sqrt(std::cos(glm::radians(view.lens().fov_deg) / 2)) /
                   view.lens().focal_px()) {}

camera::Box LevelRule::box_of(const SelectedTile& tile, const geo::LatticeRect& area,
                              double side_m) const {
    if (kind_ == dataset::Kind::heights) {
        return site_.box(area, site_.height_m(tile.summary.range.low),
                         site_.height_m(tile.summary.range.high));
    }
    double low_m = HUGE_VAL;
    double high_m = -HUGE_VAL;
    for (const double t : {0.0, 0.25, 0.5, 0.75, 1.0}) {
        for (const double s : {0.0, 0.25, 0.5, 0.75, 1.0}) {
            const double height_m = surroundings_.height_m(area.at(s, t));
            low_m = std::min(low_m, height_m);
            high_m = std::max(high_m, height_m);
        }
    }
    const double unseen_m = 0.15 * (high_m - low_m) + 0.02 * side_m;
    return site_.box(area, std::min(std::max(low_m - unseen_m, lowest_m_), low_m),
                     std::max(std::min(high_m + unseen_m, highest_m_), high_m));
}

void LevelRule::look_at(SelectedTile& tile, const geo::LatticeRect& area, double pixel_m,
                        int depth) const {
    const Cover hidden = surroundings_.hidden(kind_, area);
    if (hidden == Cover::all) return;
    const double side_m = area.longest_side() * pixel_m;
    const camera::Box box = box_of(tile, area, side_m);
    const double distance_m = std::max(box.distance_m(view_.eye()), 1e-3);
    const bool shows = !area.empty() && !view_.beyond_horizon(box, lowest_m_);
    const bool in_view = shows && view_.frames(box);
    const bool near_view = in_view || (shows && view_.frames(box, settings_.view_margin));
    if (hidden == Cover::part && near_view && side_m > distance_m / 4 && depth < max_divisions) {
        if (distance_m >= tile.distance_m && (tile.in_view || (tile.near_view && !in_view))) return;
        const geo::LatticePoint middle = area.centre();
        for (const geo::LatticePoint corner :
             {area.at(0, 0), area.at(1, 0), area.at(0, 1), area.at(1, 1)}) {
            look_at(tile, geo::bounds_of(std::array{corner, middle}), pixel_m, depth + 1);
        }
        return;
    }
    tile.distance_m = std::min(tile.distance_m, distance_m);
    tile.in_view |= in_view;
    tile.near_view |= near_view;
}

void LevelRule::assess(SelectedTile& tile) const {
    // Heights also carry the imagery that reaches past them.
    const geo::LatticeRect area =
        overlap(tile_area(pyramid_, tile.key),
                kind_ == dataset::Kind::imagery ? site_.bounds(kind_) : site_.bounds());
    const double pixel_m = site_.pixel_m(area.centre());
    const double spacing_m = pixel_m * sample_spacing(pyramid_, tile.key.tier);
    tile.distance_m = hidden_distance_m;
    look_at(tile, area, pixel_m, 0);
    if (kind_ == dataset::Kind::heights) return assess_heights(tile, spacing_m);

    const double texel_m = tile.distance_m * pixel_per_m_ * settings_.texel_px * coarseness_;
    tile.cutoff = texel_m < 2 * spacing_m ? 0 : texel_m < 4 * spacing_m ? 1 : low_level;
    tile.tolerance = {};
}

void LevelRule::assess_heights(SelectedTile& tile, double spacing_m) const {
    const camera::Lens& lens = view_.lens();
    const double screen_px_m = tile.distance_m * pixel_per_m_ * coarseness_;
    const double extent_m = tile.distance_m * lens.width_px / lens.focal_px();
    const double error_m =
        tolerable_error_m(extent_m, lens) * settings_.height_tolerance * coarseness_;

    tile.cutoff = low_level;
    for (int band = 0; band < dataset::band_count; ++band) {
        const int level = stream::level_of_band(band);
        const double level_spacing_m = std::ldexp(spacing_m, level);
        const double sample_px = level_spacing_m / screen_px_m;
        const bool shades = settings_.lit && 2 * sample_px > shading_sample_px;
        const double tolerance_m =
            shades ? std::min(error_m, slope_tolerance * level_spacing_m * coarseness_) : error_m;
        tile.tolerance[band] = static_cast<float>(std::pow(tolerance_m / pyramid_.step_m, 2));
        if (band == 0 || sample_px < 0.5) continue;

        const bool matters = tile.summary.detail_energy[band - 1] > tile.tolerance[band];
        const bool may_hide = tile.key.tier > 0 && sample_px > blind_sample_px &&
                              tile.summary.range.high > tile.summary.range.low;
        if (matters || may_hide) tile.cutoff = level;
    }
    // The parent's heights are exact but for rounding, so a tile needs its own band 0 only past
    // that.
    const bool root = tile.key.tier + 1 == pyramid_.tier_count;
    if (!root && tile.tolerance[0] > 1 && settings_.layout == Layout::adaptive) {
        tile.tolerance[0] = INFINITY;
    }
}

}  // namespace overfly::terrain
