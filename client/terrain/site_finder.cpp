#include "client/terrain/site_finder.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>
#include <vector>

namespace overfly::terrain {
namespace {

/// A piece that spans this many samples is outlined well enough to be framed.
constexpr int outlined_samples = 24;
/// Data that fills less than one part in this many of its bounds is not framed by them.
constexpr int sparse_share = 4;
constexpr int height_probes = 9;
/// Heights are rounded to this share of the site's side, so that the last layers move no camera.
constexpr double height_grain = 1.0 / 32;

/// Which of these samples of a tier hold data. Nothing while a header is still to come.
std::optional<Raster<std::uint8_t>> flags_in(const Rect& samples, const dataset::TileKey& any,
                                             const dataset::Pyramid& pyramid,
                                             const stream::TileSet& tiles) {
    Raster<std::uint8_t> flags(samples.width(), samples.height());
    const Rect keys = dataset::tiles_of(samples, 0);
    for (int index = 0; index < keys.width() * keys.height(); ++index) {
        const dataset::TileKey key{any.kind, any.tier, keys.x0 + index % keys.width(),
                                   keys.y0 + index / keys.width()};
        const stream::Tile* tile = stream::find(tiles, key);
        if (!tile) {
            const stream::Tile* parent = stream::find(tiles, key.parent());
            if (parent ? parent->header->children[key.index_in_parent()].has_value()
                       : std::ranges::count(pyramid.roots, key, &dataset::Root::key) > 0)
                return std::nullopt;
            continue;
        }
        const int x0 = key.x * dataset::tile_size;
        const int y0 = key.y * dataset::tile_size;
        const Rect part = overlap(samples, tile->header->validity.bounds.moved(x0, y0));
        for (int y = part.y0; y < part.y1; ++y) {
            for (int x = part.x0; x < part.x1; ++x)
                flags.at(x - samples.x0, y - samples.y0) =
                    tile->header->validity.valid(x - x0, y - y0) ? 1 : 0;
        }
    }
    return flags;
}

/// The bounds of the largest connected piece or, if it fills little of them, as a corridor does,
/// of a stretch in its middle. Empty if no flag is set.
Rect largest_piece(Raster<std::uint8_t> flags) {
    const Rect all{0, 0, flags.width(), flags.height()};
    Rect largest;
    std::size_t most = 0;
    std::vector<std::pair<int, int>> piece;
    const auto take = [&](int x, int y) {
        if (all.contains(x, y) && std::exchange(flags.at(x, y), 0) != 0) piece.emplace_back(x, y);
    };
    for (int start = 0; start < all.width() * all.height(); ++start) {
        piece.clear();
        take(start % all.width(), start / all.width());
        Rect bounds;
        // NOLINTNEXTLINE(modernize-loop-convert): the piece grows meanwhile.
        for (std::size_t next = 0; next < piece.size(); ++next) {
            const auto [x, y] = piece[next];
            bounds = hull(bounds, {x, y, x + 1, y + 1});
            for (const int step : {-1, 1}) {
                take(x + step, y);
                take(x, y + step);
            }
        }
        if (piece.size() <= most) continue;
        most = piece.size();
        largest = bounds;
        if (sparse_share * piece.size() >
            static_cast<std::size_t>(bounds.width()) * bounds.height())
            continue;
        const auto [x, y] = piece[piece.size() / 2];
        const int width =
            static_cast<int>(piece.size()) / std::max(bounds.width(), bounds.height());
        largest = overlap(bounds, Rect{x, y, x + 1, y + 1}.grown(width + 1));
    }
    return largest;
}

}  // namespace

SiteFinder::SiteFinder(const Site& site, const dataset::SiteList& listed)
    : entry_(listed.empty() ? site.whole() : listed.front()),
      offset_m_(site.manifest().heights ? site.manifest().heights->offset_m : 0),
      knows_heights_(!listed.empty()),
      kind_(site.manifest().imagery ? dataset::Kind::imagery : dataset::Kind::heights),
      tier_(site.manifest().pyramid(kind_)->tier_count - 1) {}

void SiteFinder::narrow(const Site& site, const stream::TileSet& tiles) {
    const dataset::Pyramid& pyramid = *site.manifest().pyramid(kind_);
    for (; tier_ >= 0; --tier_) {
        const int shift = pyramid.spacing_shift + dataset::levels_per_tier * tier_;
        const Rect samples = entry_.area.coarsened(shift);
        const auto flags = flags_in(samples, {kind_, tier_, 0, 0}, pyramid, tiles);
        if (!flags) return;
        const auto count = std::ranges::count(flags->values(), 1);
        if (count == 0 || (!narrowed_ && sparse_share * count > std::ssize(flags->values()))) break;

        const Rect piece = largest_piece(*flags).moved(samples.x0, samples.y0);
        const Rect area = overlap(entry_.area, piece.grown(1).scaled(1 << shift));
        narrowed_ |= std::exchange(entry_.area, area) != area;
        spacing_ = HUGE_VAL;
        if (std::max(piece.width(), piece.height()) >= outlined_samples) break;
    }
    tier_ = -1;
}

bool SiteFinder::has_better_heights(const Site& site, const TileTree& heights) {
    if (!site.surrounds(entry_)) return false;
    const geo::LatticeRect area = area_of(entry_.area);
    const DrawnTile* drawn_tile = heights.tile_over(area.centre());
    if (!drawn_tile || drawn_tile->spacing() > spacing_) return false;
    // A listed range stands, unless it comes from so few samples that it misses the slope.
    const bool few_samples = drawn_tile->is_finest_at(area.centre()) &&
                             area.longest_side() < height_probes * drawn_tile->spacing();
    if (knows_heights_ && !narrowed_ && !few_samples) return false;
    spacing_ = drawn_tile->spacing();
    return true;
}

void SiteFinder::refine(const Site& site, const LayerStack& stack, const Layer& layer,
                        const stream::TileSet& tiles) {
    narrow(site, tiles);
    // Imagery alone lies on the heights of other layers.
    const bool is_draped = !layer.manifest->heights;
    if (changes_left_ == 0 ||
        !(is_draped ? !stack.is_single : has_better_heights(site, *layer.heights)))
        return;
    const double raised_m = is_draped ? 0 : layer.manifest->heights->offset_m - offset_m_;
    const geo::LatticeRect area = area_of(entry_.area);
    double low_m = HUGE_VAL;
    double high_m = -HUGE_VAL;
    for (int j = 0; j < height_probes; ++j) {
        for (int i = 0; i < height_probes; ++i) {
            const geo::LatticePoint point =
                area.at((i + 0.5) / height_probes, (j + 0.5) / height_probes);
            const double drawn_m = is_draped ? stack.height_m(layer.place->to_common(point))
                                             : layer.heights->height_m(point);
            const double height_m = drawn_m / stack.exaggeration - raised_m;
            low_m = std::min(low_m, height_m);
            high_m = std::max(high_m, height_m);
        }
    }
    const double grain_m = height_grain * area.longest_side() * site.pixel_m(area.centre());
    dataset::SiteEntry next = entry_;
    next.low_m = grain_m * std::round(low_m / grain_m);
    next.high_m = grain_m * std::round(high_m / grain_m);
    if (std::exchange(entry_, next) != next) --changes_left_;
}

}  // namespace overfly::terrain
